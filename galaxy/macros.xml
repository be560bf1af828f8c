<macros>
    <import>help.xml</import>
    <token name="@TOOL_VERSION@">0.2.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">26.0</token>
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
        <version_command>plr --version</version_command>
    </xml>

    <!-- With PLR_FORM, messages name each option by the label of the field that has it as its argument.
         Users' text never enters a command: it goes in these variables, or in a file. -->
    <xml name="environment" tokens="tool">
        <environment_variables>
            <environment_variable name="PLR_FORM">$__tool_directory__/@TOOL@.xml</environment_variable>
            <environment_variable name="PLR_NAMES">$names</environment_variable>
            <yield/>
        </environment_variables>
    </xml>
    <xml name="reading_variables">
        <environment_variable name="PLR_PATTERN">$reading.rename_pattern</environment_variable>
        <environment_variable name="PLR_REPLACEMENT">$reading.rename_replacement</environment_variable>
        <environment_variable name="PLR_FORMAT_OF">$reading.format_of</environment_variable>
    </xml>
    <xml name="digits_variable">
        <environment_variable name="PLR_DIGITS">$showing.digits</environment_variable>
    </xml>

    <!-- Outside a collection, element_identifier is the dataset's name with X for each letter beyond ASCII. -->
    <token name="@NAME_OF@"><![CDATA[#def name_of($dataset)
#return $dataset.unsanitized.name if $dataset.element_identifier == $dataset.name else $dataset.element_identifier
#end def
]]></token>
    <token name="@FURTHER_TREES@">list($further_species or []) + list($reading.labels_from or [])</token>
    <token name="@READING_FILES@">[$species, $reading.rename, $reading.rename_species, $reading.gene_map] + @FURTHER_TREES@</token>
    <xml name="names" tokens="datasets" token_others="{}">
        <configfile name="names"><![CDATA[#import json
@NAME_OF@
#set $named = @OTHERS@
#for $dataset in @DATASETS@
#if $dataset
#silent $named.update({str($dataset): $name_of($dataset)})
#end if
#end for
${json.dumps($named)}]]></configfile>
    </xml>

    <!-- A required field would start out holding the newest dataset, which is often our own report. -->
    <xml name="reconciliations">
        <param name="reconciliations" type="data" format="@RUN_FORMATS@" multiple="true" optional="true" min="1" label="Reconciliations" help="Choose at least one: programs' files, a zip or tar of a run, or a collection."/>
    </xml>
    <token name="@RECONCILIATIONS@"><![CDATA[
#for $one in $reconciliations
    '$one'
#end for
    ]]></token>

    <xml name="methods">
        <param name="runs" type="data" format="@RUN_FORMATS@" multiple="true" optional="true" label="Runs, one for each method" help="A zip or tar of each program's output folder, or one file with all its families."/>
        <repeat name="methods" title="Method given as a collection" min="0">
            <param name="reconciliations" argument="--sheet" type="data_collection" collection_type="list" format="@RUN_FORMATS@" label="Collection with a dataset per family"/>
            <expand macro="free_text" name="label" label="Name of the method" help="By default, that of the collection."/>
        </repeat>
    </xml>
    <token name="@METHOD_FILES@">list($runs or []) + [one for method in $methods for one in method['reconciliations']]</token>
    <xml name="family_pattern">
        <param argument="--family-pattern" type="text" value="" optional="true" label="Family pattern" help="A regular expression whose first group is the family in a file's name.">
            <expand macro="as_typed"/>
        </param>
    </xml>
    <xml name="family_variable">
        <environment_variable name="PLR_FAMILY_PATTERN">$reading.family_pattern</environment_variable>
    </xml>
    <token name="@METHODS@"><![CDATA[
--sheet '$sheet'
#if $reading.family_pattern
    --family-pattern "\$PLR_FAMILY_PATTERN"
#end if
    ]]></token>
    <!-- With an empty first column, the families come from the datasets themselves. -->
    <xml name="sheet" token_truth="[]">
        <configfile name="sheet"><![CDATA[#import csv
#import io
#import re
@NAME_OF@
#set $given = []
#for $run in $runs or []
#if $run
## A list that Galaxy built numbers its elements.
#set $title = $run.unsanitized.name if str($run.element_identifier).isdigit() else $name_of($run)
#silent $given.append((re.sub(r'(?i)\.(zip|tar|tgz|tar\.gz|tar\.bz2)\Z', '', $title), [$run]))
#end if
#end for
#for $method in $methods
#silent $given.append((str($method.label or '').strip() or $method.reconciliations.name or '', $method.reconciliations))
#end for
#set $text = io.StringIO()
#set $writer = csv.writer($text, delimiter='\t', lineterminator='\n')
#silent $writer.writerow(['family', 'method', 'path'])
#silent $writer.writerows([['', 'reference', str(one)] for one in @TRUTH@ if one])
#set $taken = ['reference']
#for $title, $datasets in $given
#set $title = $title.strip() or 'method'
#while $title in $taken
#set $title = '%s (%d)' % ($title, len($taken))
#end while
#silent $taken.append($title)
#for $one in $datasets
#silent $writer.writerow(['', $title, str($one)])
#end for
#end for
${text.getvalue()}]]></configfile>
    </xml>
    <!-- A workflow's form starts with the same dataset in every field, and a run agrees with itself. -->
    <token name="@CHECK_METHODS@"><![CDATA[
#set $paths = [str(one) for one in list($runs or []) + [$getVar('reference_run', None)] if one]
#if len(set($paths)) < len($paths)
    echo 'Error: the same dataset is given as two runs. Choose a different one in each field.' >&2 && exit 1;
#elif not [one for one in $runs or [] if one] and not $methods
    echo 'Error: no run is given. Choose a dataset for each method, or add a method as a collection.' >&2 && exit 1;
#end if
    ]]></token>

    <xml name="species" token_optional="true" token_help="Needed only if no input holds it: see the table below. Newick, NHX, phyloXML, NEXUS or NeXML.">
        <param argument="--species" type="data" format="txt" optional="@OPTIONAL@" label="Species tree" help="@HELP@"/>
    </xml>
    <xml name="further_species">
        <param name="further_species" argument="--labels-from" type="data" format="txt" multiple="true" optional="true" label="Further species trees" help="If programs labelled the ancestors differently, add the tree of each."/>
    </xml>
    <xml name="free_text" tokens="name,label,help">
        <param name="@NAME@" type="text" value="" optional="true" label="@LABEL@" help="@HELP@">
            <expand macro="as_typed"/>
        </param>
    </xml>
    <xml name="as_typed">
        <sanitizer sanitize="false"/>
        <validator type="length" max="500"/>
    </xml>
    <xml name="reading">
        <section name="reading" title="Gene names, labels and formats" expanded="false">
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
            <param argument="--common-clades" type="boolean" truevalue="--common-clades" falsevalue="" label="Common clades only" help="If the inputs' species trees conflict, use what all of them have."/>
            <param name="input_format" argument="--from" type="select" optional="true" label="Input format" help="Leave empty unless a message asks for it.">
                <option value="generax">GeneRax NHX: a transfer is marked on the splitting node</option>
                <option value="notung-nhx">NOTUNG NHX: a transfer is marked on the child</option>
                <option value="ale-undated">ALE undated</option>
                <option value="alerax">AleRax</option>
            </param>
            <expand macro="free_text" name="format_of" label="Input that has this format" help="Its name in the history. Leave empty for all inputs."/>
            <!-- Where workflows saved with version 0.1 give their further species trees -->
            <param name="labels_from" type="hidden_data" format="txt" multiple="true" optional="true"/>
            <yield/>
        </section>
    </xml>
    <xml name="strict">
        <param argument="--strict" type="boolean" truevalue="--strict" falsevalue="" label="Strict checks" help="Stop at a tree that breaks a condition of the PLR paper, as any transfer does."/>
    </xml>
    <token name="@READING@"><![CDATA[
--names '$names'
#if $species
    --species '$species'
#end if
#for $tree in @FURTHER_TREES@
    #if $tree
        --labels-from '$tree'
    #end if
#end for
#if $reading.rename
    --rename '$reading.rename'
#end if
#if $reading.rename_pattern
    --rename-pattern "\$PLR_PATTERN" "\$PLR_REPLACEMENT"
#end if
#if $reading.gene_map
    --gene-map '$reading.gene_map'
#end if
#if $reading.rename_species
    --rename-species '$reading.rename_species'
#end if
$reading.exact_names $reading.common_clades
#if $reading.input_format and $reading.format_of
    --from "\$PLR_FORMAT_OF"='$reading.input_format'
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
        <param argument="--means" type="boolean" truevalue="--means" falsevalue="" label="Average over samples" help="One row for each family and pair of inputs, however many trees each holds."/>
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
