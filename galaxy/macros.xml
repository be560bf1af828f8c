<macros>
    <import>help.xml</import>
    <token name="@TOOL_VERSION@">0.3.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">26.0</token>
    <!-- Most programs' single files upload as txt, but a field that takes txt also offers every report and table. -->
    <token name="@WHOLE_RUN_FORMATS@">zip,tar,tar.gz,tar.bz2,tgz,gz,xml,nhx</token>
    <token name="@RUN_FORMATS@">txt,zip,tar,tar.gz,tar.bz2,tgz,gz</token>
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
        <required_files>
            <include type="glob" path="*.xml"/>
        </required_files>
        <version_command><![CDATA[plr --version]]></version_command>
    </xml>

    <!-- With PLR_FORM, messages name each option by the label of the field that has it as its argument. -->
    <xml name="environment" tokens="tool">
        <environment_variables>
            <environment_variable name="PLR_FORM">$__tool_directory__/@TOOL@.xml</environment_variable>
            <environment_variable name="PLR_NAMES">$names</environment_variable>
            <yield/>
        </environment_variables>
    </xml>
    <xml name="digits_variable">
        <environment_variable name="PLR_DIGITS">$showing.digits</environment_variable>
    </xml>

    <!-- Galaxy's sanitizers turn every letter beyond ASCII into X. So text is taken as typed, and
         stands in a command only as '$escaped($text)'. -->
    <token name="@ESCAPED@"><![CDATA[#set $escaped = lambda text: str(text).replace("'", "'\\''")]]></token>
    <xml name="as_typed">
        <sanitizer sanitize="false"/>
        <validator type="length" max="500"/>
    </xml>

    <xml name="reconciliations">
        <param name="reconciliations" type="data" format="@RUN_FORMATS@" multiple="true" label="Reconciliations" help="Programs' files, a zip or tar of each run, or a collection."/>
    </xml>
    <xml name="whole_runs">
        <param name="runs" type="data" format="@WHOLE_RUN_FORMATS@" multiple="true" label="Runs, one for each method" help="A zip or tar of each program's output folder. One is enough."/>
    </xml>
    <xml name="methods">
        <param name="runs" type="data" format="@RUN_FORMATS@" multiple="true" optional="true" label="Runs, one for each method" help="A zip or tar of each program's output folder, or one file with all its families. Leave it empty only if every method is given as a collection."/>
        <repeat name="methods" title="Method given as a collection" min="0">
            <param name="reconciliations" type="data_collection" collection_type="list" format="@RUN_FORMATS@" label="Collection with a dataset per family"/>
            <param name="label" type="text" value="" optional="true" label="Name of the method" help="By default, that of the collection.">
                <expand macro="as_typed"/>
            </param>
        </repeat>
    </xml>

    <!-- Datasets' names never enter a command: the sheet lists the inputs, and a JSON file names them.
         Outside a collection, element_identifier is the dataset's name with X for each letter beyond
         ASCII. In the list of runs that a workflow built, it is a number. -->
    <token name="@NAME_OF@"><![CDATA[#set $name_of = lambda one: one.unsanitized.name if one.element_identifier == one.name else one.element_identifier]]></token>
    <token name="@FURTHER_TREES@">list($getVar('further_species', None) or $getVar('reading.further_species', None) or []) + list($reading.labels_from or [])</token>
    <token name="@READING_FILES@">[$species, $reading.rename, $reading.rename_species, $reading.gene_map] + @FURTHER_TREES@</token>
    <token name="@METHODS@"><![CDATA[#set $given = {'reference': [$getVar('reference_run', None)] + list($getVar('reference', None) or []), '': @RUNS@}
#for $method in $getVar('methods', [])
    #set $title = str($method.label or '').strip() or $method.reconciliations.name or 'method'
    #silent $given.setdefault('%s (%d)' % ($title, len($given)) if $title in $given else $title, $method.reconciliations)
#end for]]></token>
    <xml name="names" tokens="datasets">
        <configfile name="names"><![CDATA[#import json
@NAME_OF@
${json.dumps({str(one): name_of(one) for one in (@DATASETS@) if one})}]]></configfile>
    </xml>
    <!-- For a tool that defines the token RUNS. A row with no method is a run of its own. -->
    <xml name="sheet_and_names" token_others="[]">
        <configfile name="form_sheet"><![CDATA[@METHODS@
path,method,family
#for $path, $title in [(one, title) for title, files in $given.items() for one in files if one]
"$path","${title.replace('"', '""')}",
#end for
]]></configfile>
        <configfile name="names"><![CDATA[#import json
@NAME_OF@
@METHODS@
#set $named = {str(one): title + '/' + name_of(one) for title, files in $given.items() for one in files if one}
#silent $named.update({str(one): name_of(one) for one in @RUNS@ + [$getVar('reference_run', None), $reading.sheet] + @READING_FILES@ + @OTHERS@ if one})
#silent $named.update({str(one): one.unsanitized.name for one in $getVar('runs', None) or [] if one and str(one.element_identifier).isdigit()})
${json.dumps({str($form_sheet): 'The form', **$named})}]]></configfile>
    </xml>
    <token name="@INPUTS@"><![CDATA[
@READING@
--sheet '${reading.sheet or $form_sheet}'
#if $reading.family_pattern
    --family-pattern '$escaped($reading.family_pattern)'
#end if
    ]]></token>
    <token name="@PLAN@">#if $reading.plan then "--plan '%s'" % $plan else ''#</token>
    <xml name="planning">
        <param argument="--family-pattern" type="text" value="" optional="true" label="Family pattern" help="A regular expression whose first group is the family in a file's name.">
            <expand macro="as_typed"/>
        </param>
        <yield/>
        <param argument="--sheet" type="data" format="txt,tsv,csv" optional="true" label="Edited plan" help="A plan that you changed and uploaded. Choose the same runs as for the job that wrote it."/>
    </xml>
    <xml name="plan_fields">
        <expand macro="planning">
            <param argument="--plan" type="boolean" label="Also write the plan" help="Which file was read as which family, and why."/>
        </expand>
    </xml>
    <xml name="plan" token_title="${tool.name} on ${on_string}">
        <data name="plan" format="tabular" label="@TITLE@: plan">
            <filter>reading['plan']</filter>
        </data>
    </xml>
    <xml name="family">
        <param argument="--family" type="text" value="" optional="true" label="Only these families" help="Their names, with commas between. By default, all.">
            <expand macro="as_typed"/>
        </param>
    </xml>
    <token name="@FAMILIES@"><![CDATA[
#for $name in filter(None, map(str.strip, str($family or '').split(',')))
    --family '$escaped($name)'
#end for
    ]]></token>

    <xml name="species" token_optional="true" token_help="Leave it empty unless the table below, or a message, asks for it. Newick, NHX, phyloXML, NEXUS or NeXML.">
        <param argument="--species" type="data" format="txt" optional="@OPTIONAL@" label="Species tree" help="@HELP@"/>
    </xml>
    <xml name="further_species">
        <param name="further_species" argument="--labels-from" type="data" format="txt" multiple="true" optional="true" label="Further species trees" help="If programs labelled the ancestors differently, add the tree of each."/>
    </xml>
    <xml name="reading">
        <section name="reading" title="How to read the runs" expanded="false">
            <param argument="--rename" type="data" format="txt,tsv,csv" optional="true" label="Table of new gene names" help="Two columns: the old name and the new."/>
            <param argument="--rename-pattern" type="text" value="" optional="true" label="Gene name pattern" help="A regular expression; {species} stands for the gene's species.">
                <expand macro="as_typed"/>
            </param>
            <param name="rename_replacement" argument="--rename-pattern" type="text" value="" optional="true" label="Replacement" help="What the pattern's match becomes.">
                <expand macro="as_typed"/>
            </param>
            <param argument="--gene-map" type="data" format="txt,tsv,csv" optional="true" label="Table of genes and species" help="For files that do not state each gene's species."/>
            <param argument="--rename-species" type="data" format="txt,tsv,csv" optional="true" label="Table of new species names" help="Two columns: the old name and the new."/>
            <param argument="--exact-names" type="boolean" truevalue="--exact-names" falsevalue="" label="Match names exactly" help="Otherwise case, and space against underscore, may differ."/>
            <param argument="--common-clades" type="boolean" truevalue="--common-clades" falsevalue="" label="Common clades only" help="If the runs' species trees conflict, use what all of them have."/>
            <param name="input_format" argument="--from" type="select" optional="true" label="Input format" help="Leave empty unless a message asks for it.">
                <option value="generax">GeneRax NHX: a transfer is marked on the splitting node</option>
                <option value="notung-nhx">NOTUNG NHX: a transfer is marked on the child</option>
                <option value="ale-undated">ALE undated</option>
                <option value="alerax">AleRax</option>
            </param>
            <param name="format_of" type="text" value="" optional="true" label="Run that has this format" help="Its name in the history. Leave empty for all runs.">
                <expand macro="as_typed"/>
            </param>
            <!-- Where workflows saved with version 0.1 give their further species trees -->
            <param name="labels_from" type="hidden_data" format="txt" multiple="true" optional="true"/>
            <yield/>
        </section>
    </xml>
    <xml name="strict">
        <param argument="--strict" type="boolean" truevalue="--strict" falsevalue="" label="Strict checks" help="Stop at a tree that breaks a condition of the PLR paper, as any transfer does."/>
    </xml>
    <token name="@READING@"><![CDATA[
@ESCAPED@
--names '$names'
#if $species
    --species '$species'
#end if
#for $further in filter(None, @FURTHER_TREES@)
    --labels-from '$further'
#end for
#if $reading.rename
    --rename '$reading.rename'
#end if
#if $reading.rename_pattern
    --rename-pattern '$escaped($reading.rename_pattern)' '$escaped($reading.rename_replacement or "")'
#end if
#if $reading.gene_map
    --gene-map '$reading.gene_map'
#end if
#if $reading.rename_species
    --rename-species '$reading.rename_species'
#end if
$reading.exact_names $reading.common_clades
#if $reading.input_format and $reading.format_of
    --from '$escaped($reading.format_of)=$reading.input_format'
#elif $reading.input_format
    --from '$reading.input_format'
#end if
    ]]></token>

    <xml name="alpha">
        <param argument="--alpha" type="text" value="1/n" optional="false" label="Alpha" help="The weight of species placement against event labels, from 0 to 1: 0.25, 1/4, or 2/n for n species.">
            <validator type="regex" message="Write a number, a fraction such as 1/4, or c/n.">^[0-9.]+(/([0-9.]+|n))?$</validator>
        </param>
    </xml>
    <xml name="path">
        <param argument="--path" type="select" label="Distance between species">
            <option value="edges" selected="true">Number of branches</option>
            <option value="lengths">Sum of branch lengths</option>
        </param>
    </xml>
    <xml name="ldr">
        <param argument="--ldr" type="boolean" truevalue="--ldr" falsevalue="" label="Merge consecutive duplications" help="Those in the same species, whose order is often arbitrary."/>
    </xml>
    <xml name="differing_genes">
        <param argument="--shared-genes" type="boolean" truevalue="--shared-genes" falsevalue="" label="Common genes only" help="Leave out the genes that the other trees lack."/>
        <param argument="--allow-leaf-mismatch" type="boolean" truevalue="--allow-leaf-mismatch" falsevalue="" label="Let a gene be in different species"/>
    </xml>
    <xml name="measuring">
        <section name="measuring" title="How to measure" expanded="false">
            <expand macro="alpha"/>
            <param argument="--measures" type="select" multiple="true" optional="true" display="checkboxes" label="Further measures">
                <option value="rf">RF: clades in one tree only</option>
                <option value="lrf">LRF: labelled RF</option>
                <option value="elrf">ELRF: an upper bound on edge-based labelled RF; NA with transfers</option>
            </param>
            <param argument="--unrooted" type="boolean" truevalue="--unrooted" falsevalue="" label="Ignore the root" help="In the further measures only."/>
            <expand macro="ldr"/>
            <expand macro="path"/>
            <param argument="--normalize" type="select" label="Normalise by">
                <option value="bound" selected="true">An upper bound</option>
                <option value="max">The largest value in the family</option>
                <option value="parle">The bound of the program parle</option>
            </param>
            <expand macro="differing_genes"/>
        </section>
    </xml>
    <xml name="measuring_for_consensus">
        <section name="measuring" title="How to measure" expanded="false">
            <expand macro="alpha"/>
            <expand macro="path"/>
            <expand macro="differing_genes"/>
            <yield/>
        </section>
    </xml>
    <token name="@MEASURING_FOR_CONSENSUS@">--alpha '$measuring.alpha' --path '$measuring.path' $measuring.shared_genes $measuring.allow_leaf_mismatch @THREADS@</token>
    <xml name="seed">
        <param argument="--seed" type="integer" value="1" min="0" label="Random seed of the bootstrap"/>
    </xml>
    <xml name="min_support">
        <param argument="--min-support" type="float" value="0.05" min="0" label="Least support of a listed event" help="The share of a method's samples that have it. At 0, the list adds up to the table of branches."/>
    </xml>
    <token name="@THREADS@">--threads "\${GALAXY_SLOTS:-1}"</token>
    <token name="@MEASURING@"><![CDATA[
--alpha '$measuring.alpha'
#if $measuring.measures
    --measures '$measuring.measures'
#end if
$measuring.unrooted $measuring.ldr
--path '$measuring.path'
--normalize '$measuring.normalize'
$measuring.shared_genes $measuring.allow_leaf_mismatch
@THREADS@
    ]]></token>
    <xml name="means">
        <param argument="--means" type="boolean" truevalue="--means" falsevalue="" label="Average over samples" help="One row for each family and pair of runs, however many trees each holds."/>
    </xml>
    <xml name="showing">
        <section name="showing" title="How to show the results" expanded="false">
            <param name="digits" type="integer" value="6" min="1" max="15" label="Significant digits in tables"/>
            <yield/>
        </section>
    </xml>

    <xml name="writing">
        <param argument="--to" type="select" label="Format to write">
            <option value="recphyloxml" selected="true">RecPhyloXML: for viewers; holds everything</option>
            <option value="nhx">NHX</option>
            <option value="phyloxml">phyloXML: for Archaeopteryx and Biopython</option>
            <option value="notung">NOTUNG</option>
            <option value="ranger">RANGER-DTL</option>
            <option value="orthoxml">OrthoXML: nested groups, for pyham and edgeHOG</option>
            <option value="table">Table: a row per node</option>
            <option value="newick">Newick: the gene tree alone</option>
            <option value="parle">parle: its table of pairs</option>
        </param>
        <param argument="--no-losses" type="boolean" truevalue="--no-losses" falsevalue="" label="Leave the losses out"/>
        <expand macro="ldr"/>
        <param argument="--species-out" type="boolean" label="Also write the species tree" help="With the ancestors' labels that the result uses."/>
    </xml>
    <token name="@WRITING@"><![CDATA[
--to '$to' $no_losses $ldr
#if $species_out
    --species-out '$species_tree'
#end if
    ]]></token>
    <token name="@WRITTEN_TABLE@">#if $to in ('table', 'parle') then "output '%s'" % $output else ''#</token>
    <xml name="written" token_title="${tool.name} on ${on_string}">
        <data name="output" format="txt" label="@TITLE@: ${to}">
            <yield/>
            <change_format>
                <when input="to" value="recphyloxml" format="xml"/>
                <when input="to" value="orthoxml" format="xml"/>
                <when input="to" value="phyloxml" format="phyloxml"/>
                <when input="to" value="nhx" format="nhx"/>
                <when input="to" value="newick" format="newick"/>
                <when input="to" value="table" format="tabular"/>
                <when input="to" value="parle" format="tabular"/>
            </change_format>
        </data>
        <data name="species_tree" format="newick" label="@TITLE@: species tree">
            <filter>species_out</filter>
        </data>
    </xml>
    <xml name="out_dir">
        <param argument="--out-dir" type="boolean" label="A dataset per family" help="As a collection. NOTUNG opens only one tree per file."/>
    </xml>
    <token name="@OUTPUT_OR_FAMILIES@"><![CDATA[
#if $out_dir
    --out-dir families @NAME_COLUMNS@
#else
    --output '$output' @NAME_COLUMNS@ @WRITTEN_TABLE@
#end if
    ]]></token>
    <xml name="written_or_families" tokens="heading">
        <expand macro="written" title="@HEADING@">
            <filter>not out_dir</filter>
        </expand>
        <collection name="families" type="list" label="@HEADING@: families as ${to}">
            <filter>out_dir</filter>
            <discover_datasets directory="families" pattern="(?P&lt;designation&gt;.+)\.(?P&lt;ext&gt;xml|nhx|txt)$"/>
            <discover_datasets directory="families" pattern="(?P&lt;designation&gt;.+)\.orthoxml$" format="xml"/>
            <discover_datasets directory="families" pattern="(?P&lt;designation&gt;.+)\.ntg$" format="txt"/>
            <discover_datasets directory="families" pattern="(?P&lt;designation&gt;.+)\.nwk$" format="newick"/>
            <discover_datasets directory="families" pattern="(?P&lt;designation&gt;.+)\.tsv$" format="tabular"/>
        </collection>
    </xml>
    <!-- For a tool of one input, which it defines as the token INPUT. In a job on one element of a
         collection, on_string is empty. -->
    <token name="@TITLE_OF_ONE@">${tool.name} on ${$on_string if 'collection' in $on_string else $@INPUT@.unsanitized.name}</token>

    <!-- Takes pairs of an output's name and path, and gives Galaxy each one's header as its column names. -->
    <xml name="column_names">
        <configfile name="column_names"><![CDATA[import csv, json, sys

outputs = {}
for name, path in zip(sys.argv[1::2], sys.argv[2::2]):
    with open(path, encoding="utf-8", newline="") as table:
        header = next(csv.reader(table, delimiter="\t"), [])
    outputs[name] = {"metadata": {"column_names": header}}
with open("galaxy.json", "w") as file:
    json.dump(outputs, file)
]]></configfile>
    </xml>
    <token name="@NAME_COLUMNS@"><![CDATA[&& python '$column_names']]></token>
    <xml name="table" tokens="name,label" token_title="${tool.name} on ${on_string}">
        <data name="@NAME@" format="tabular" label="@TITLE@: @LABEL@">
            <yield/>
        </data>
    </xml>
    <xml name="report_and_figure">
        <data name="report" format="html" label="${tool.name} on ${on_string}: report"/>
        <data name="figure" format="pdf" from_work_dir="figure.pdf" label="${tool.name} on ${on_string}: figure"/>
    </xml>
</macros>
