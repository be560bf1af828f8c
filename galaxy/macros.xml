<macros>
    <token name="@TOOL_VERSION@">0.1.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">26.0</token>
    <token name="@PAIR_COLUMNS@">family,a,b,genes,alpha,d_path,d_lbl,plr,plr_norm</token>
    <xml name="preamble">
        <edam_topics>
            <edam_topic>topic_3293</edam_topic>
        </edam_topics>
        <edam_operations>
            <edam_operation>operation_0325</edam_operation>
            <edam_operation>operation_0557</edam_operation>
        </edam_operations>
        <requirements>
            <requirement type="package" version="@TOOL_VERSION@">plr-tool</requirement>
        </requirements>
        <version_command>plr --version</version_command>
    </xml>

    <!-- Users' text never enters a command: names go in a JSON file, and patterns in variables. -->
    <xml name="patterns">
        <environment_variables>
            <environment_variable name="PLR_PATTERN">$reading.rename_pattern</environment_variable>
            <environment_variable name="PLR_REPLACEMENT">$reading.rename_replacement</environment_variable>
        </environment_variables>
    </xml>
    <xml name="names" tokens="datasets">
        <configfile name="names"><![CDATA[#import json
#set $named = {}
#for $dataset in @DATASETS@ + [$species, $reading.rename, $reading.gene_map] + list($reading.labels_from or [])
#if $dataset
#silent $named.update({str($dataset): $dataset.element_identifier})
#end if
#end for
${json.dumps($named)}]]></configfile>
    </xml>

    <xml name="species" token_optional="true" token_help="Needed only if no input holds it: see the table below. Newick, NHX, phyloXML, NEXUS or NeXML.">
        <param argument="--species" type="data" format="txt" optional="@OPTIONAL@" label="Species tree" help="@HELP@"/>
    </xml>
    <xml name="free_text" tokens="name,label,help">
        <param name="@NAME@" type="text" value="" optional="true" label="@LABEL@" help="@HELP@">
            <sanitizer sanitize="false"/>
            <validator type="length" max="500"/>
        </param>
    </xml>
    <xml name="reading">
        <section name="reading" title="Gene names, labels and formats" expanded="false">
            <param argument="--rename" type="data" format="txt,tsv,csv" optional="true" label="Table of old and new gene names"/>
            <expand macro="free_text" name="rename_pattern" label="Rewrite gene names that match" help="A regular expression; {species} stands for the gene's species. (--rename-pattern, first value)"/>
            <expand macro="free_text" name="rename_replacement" label="Replace the match with" help="(--rename-pattern, second value)"/>
            <param argument="--gene-map" type="data" format="txt,tsv,csv" optional="true" label="Table of genes and their species" help="For files that do not state them."/>
            <param argument="--labels-from" type="data" format="txt" multiple="true" optional="true" label="Further species trees, only to read labels" help="When programs labelled the ancestors of the same tree differently. Needs the species tree above."/>
            <param name="input_format" argument="--from" type="select" optional="true" label="Format of all inputs" help="Leave empty unless a message asks for it.">
                <option value="generax">GeneRax NHX: a transfer is marked on the splitting node</option>
                <option value="notung-nhx">NOTUNG NHX: a transfer is marked on the child</option>
                <option value="ale-undated">ALE undated</option>
                <option value="alerax">AleRax</option>
            </param>
        </section>
    </xml>
    <token name="@READING@"><![CDATA[
--names '$names'
#if $species
    --species '$species'
#end if
#if $reading.rename
    --rename '$reading.rename'
#end if
#if $reading.rename_pattern
    --rename-pattern "\$PLR_PATTERN" "\$PLR_REPLACEMENT"
#end if
#if $reading.gene_map
    --gene-map '$reading.gene_map'
#end if
#for $tree in $reading.labels_from or []
    #if $tree
        --labels-from '$tree'
    #end if
#end for
#if $reading.input_format
    --from '$reading.input_format'
#end if
    ]]></token>

    <xml name="measuring">
        <section name="measuring" title="How to measure" expanded="false">
            <param argument="--alpha" type="text" value="1/n" optional="false" label="Weight of species placement against event labels" help="From 0 to 1, such as 0.25, 1/4, or 2/n for n species.">
                <validator type="regex" message="Write a number, a fraction such as 1/4, or c/n.">^[0-9.]+(/([0-9.]+|n))?$</validator>
            </param>
            <param argument="--measures" type="select" multiple="true" optional="true" display="checkboxes" label="Further measures">
                <option value="rf">RF: clades in one tree only</option>
                <option value="lrf">LRF: labelled RF</option>
                <option value="elrf">ELRF: an upper bound on edge-based labelled RF; NA with transfers</option>
            </param>
            <param argument="--unrooted" type="boolean" truevalue="--unrooted" falsevalue="" label="Ignore the root in the further measures"/>
            <expand macro="ldr"/>
            <param argument="--path" type="select" label="Distance between two species">
                <option value="edges" selected="true">Number of branches</option>
                <option value="lengths">Sum of branch lengths</option>
            </param>
            <param argument="--normalize" type="select" label="Normalise by">
                <option value="bound" selected="true">An upper bound</option>
                <option value="max">The largest value in the family</option>
                <option value="parle">The bound of the program parle</option>
            </param>
            <param argument="--shared-genes" type="boolean" truevalue="--shared-genes" falsevalue="" label="Restrict each pair to its common genes"/>
            <param argument="--allow-leaf-mismatch" type="boolean" truevalue="--allow-leaf-mismatch" falsevalue="" label="Let a gene be in different species"/>
        </section>
    </xml>
    <xml name="ldr">
        <param argument="--ldr" type="boolean" truevalue="--ldr" falsevalue="" label="Merge consecutive duplications in the same species"/>
    </xml>
    <token name="@MEASURING@"><![CDATA[
--alpha '$measuring.alpha'
#if $measuring.measures
    --measures '$measuring.measures'
#end if
$measuring.unrooted $measuring.ldr
--path '$measuring.path'
--normalize '$measuring.normalize'
$measuring.shared_genes $measuring.allow_leaf_mismatch
--threads "\${GALAXY_SLOTS:-1}"
    ]]></token>
    <token name="@FURTHER_COLUMNS@"><![CDATA[${''.join([',%s,%s_norm' % (one, one) for one in str($measuring.measures).split(',') if one != 'None'])}]]></token>

    <xml name="writing">
        <param argument="--to" type="select" label="Format to write">
            <option value="recphyloxml" selected="true">RecPhyloXML, for viewers; holds everything</option>
            <option value="phyloxml">phyloXML, for Archaeopteryx and Biopython</option>
            <option value="nhx">NHX</option>
            <option value="notung">NOTUNG</option>
            <option value="ranger">RANGER-DTL</option>
            <option value="table">A table with a row per node</option>
            <option value="newick">Newick: the gene tree alone</option>
            <option value="parle">parle's table of pairs</option>
        </param>
        <param argument="--no-losses" type="boolean" truevalue="--no-losses" falsevalue="" label="Leave the losses out"/>
        <expand macro="ldr"/>
        <param argument="--species-out" type="boolean" label="Also write the species tree, with the labels used"/>
    </xml>
    <token name="@WRITING@"><![CDATA[
--to '$to' $no_losses $ldr --output '$output'
#if $species_out
    --species-out '$species_tree'
#end if
    ]]></token>
    <xml name="written">
        <data name="output" format="txt" label="${tool.name} on ${on_string}: ${to}">
            <change_format>
                <when input="to" value="recphyloxml" format="xml"/>
                <when input="to" value="phyloxml" format="phyloxml"/>
                <when input="to" value="nhx" format="nhx"/>
                <when input="to" value="newick" format="newick"/>
                <when input="to" value="table" format="tabular"/>
                <when input="to" value="parle" format="tabular"/>
            </change_format>
        </data>
        <data name="species_tree" format="newick" label="${tool.name} on ${on_string}: species tree">
            <filter>species_out</filter>
        </data>
    </xml>
    <xml name="table" tokens="name,label,columns">
        <data name="@NAME@" format="tabular" label="${tool.name} on ${on_string}: @LABEL@">
            <yield/>
            <actions>
                <action type="metadata" name="column_names" default="@COLUMNS@"/>
            </actions>
        </data>
    </xml>
    <xml name="report_and_figure">
        <data name="report" format="html" label="${tool.name} on ${on_string}: report"/>
        <data name="figure" format="pdf" from_work_dir="figure.pdf" label="${tool.name} on ${on_string}: figure"/>
    </xml>

    <token name="@FILES_HELP@"><![CDATA[
**Which file to upload**

Upload files as the programs wrote them; the datatype that Galaxy detects does not matter.

========== ======================================= ==============================================
Program    File                                    Species tree to add
========== ======================================= ==============================================
NOTUNG     ``.reconciled`` or ``.ntg``             none; for NHX output, the one it was given
RANGER-DTL the output, not its summary             none
ecceTERA   ``.recPhyloXML``                        none; for its text output, ``speciesTree``
GeneRax    ``_reconciliated.xml``                  none; for NHX, ``inferred_species_tree``
ALE        ``.uml_rec`` or ``.ml_rec``             none
AleRax     ``_sample_0.xml``                       none; for ``.alerec``, as GeneRax
Others     RecPhyloXML, or NHX with tags S, D, H   the one the program used, if the file lacks it
========== ======================================= ==============================================
    ]]></token>
    <token name="@SCORES_HELP@"><![CDATA[
Each ancestral gene is matched with the common ancestor of its genes in the other tree.

- **d_path** adds up how many species branches lie between the two.
- **d_lbl** counts the ancestors with different events: speciation, duplication or transfer.
- **plr** is alpha × d_path + (1 − alpha) × d_lbl. It is 0 when the reconciliations agree.
- **plr_norm** divides it by an upper bound, to lie between 0 and 1. That bound is generous, so even unrelated reconciliations stay well below 1.

The PDF figure opens in any Galaxy. If the report shows as source text, download it and open it in your browser, or ask your admin to allow this tool's HTML.
    ]]></token>
    <xml name="citations">
        <citations>
            <citation type="bibtex">@misc{plr2024,
    author = {L{\'o}pez S{\'a}nchez, Alitzel and Ram{\'i}rez-Rafael, Jos{\'e} Antonio and Flores-Lamas, Alejandro and Hern{\'a}ndez-Rosales, Maribel and Lafond, Manuel},
    title = {The Path-Label Reconciliation (PLR) Dissimilarity Measure for Gene Trees},
    year = {2024},
    eprint = {2407.06367},
    archivePrefix = {arXiv}
}</citation>
        </citations>
    </xml>
</macros>
