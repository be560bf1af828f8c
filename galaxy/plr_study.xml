<tool id="plr_study" name="PLR study" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>of whole runs: every family and branch, in one page</description>
    <macros>
        <import>macros.xml</import>
        <token name="@RUNS@">list($runs)</token>
        <token name="@HEADING@">Study of ${', '.join([one.unsanitized.name[:50] for one in $runs][:3]) + (' and %d more' % (len($runs) - 3) if len($runs) > 3 else '')}</token>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr study
@INPUTS@ @FAMILIES@
#if $reference_run
    --reference reference
#end if
#if $annotations
    --annotations '$annotations'
#end if
@MEASURING_FOR_CONSENSUS@ --min-support '$showing.min_support' --seed '$measuring.seed'
--output study &&
mv study/report.html '$report' &&
mv study/families.tsv '$families'
@NAME_COLUMNS@ families '$families'
    ]]></command>
    <expand macro="environment" tool="plr_study">
        <expand macro="digits_variable"/>
    </expand>
    <configfiles>
        <expand macro="sheet_and_names" others="[$annotations]"/>
        <expand macro="column_names"/>
    </configfiles>
    <inputs>
        <expand macro="whole_runs"/>
        <expand macro="species"/>
        <param name="reference_run" argument="--reference" type="data" format="@WHOLE_RUN_FORMATS@" optional="true" label="True reconciliations" help="If the families were simulated: the methods are then ranked."/>
        <param argument="--annotations" type="data" format="txt,tsv,csv" optional="true" label="Annotations" help="A table of families or genes, with any further columns. The page can then search them."/>
        <expand macro="family"/>
        <expand macro="measuring_for_consensus">
            <expand macro="seed"/>
        </expand>
        <expand macro="reading">
            <expand macro="further_species"/>
            <expand macro="planning"/>
        </expand>
        <expand macro="showing">
            <expand macro="min_support"/>
        </expand>
    </inputs>
    <outputs>
        <collection name="results" type="list" label="@HEADING@: other results">
            <discover_datasets directory="study" pattern="(?P&lt;designation&gt;.+)\.tsv$" format="tabular"/>
            <discover_datasets directory="study" pattern="(?P&lt;designation&gt;.+)\.nhx$" format="nhx"/>
            <discover_datasets directory="study" pattern="(?P&lt;designation&gt;.+)\.nwk$" format="newick"/>
        </collection>
        <expand macro="table" name="families" label="families" title="@HEADING@"/>
        <data name="report" format="html" label="@HEADING@: page"/>
    </outputs>
    <tests>
        <!-- The numbers are those of test-data/genome/expected.tsv -->
        <test expect_num_outputs="3">
            <param name="runs" value="NOTUNG.zip,RANGER-DTL.zip"/>
            <param name="reference_run" value="truth.tar.gz"/>
            <param name="annotations" value="annotations.tsv"/>
            <section name="measuring">
                <param name="seed" value="2"/>
            </section>
            <section name="showing">
                <param name="min_support" value="0"/>
            </section>
            <output name="report" ftype="html">
                <assert_contents>
                    <has_text text="RANGER-DTL"/>
                </assert_contents>
            </output>
            <output name="families" ftype="tabular">
                <metadata name="column_names" value="family,genes,methods,plr,agreement,doubtful,duplications,transfers,losses,function"/>
                <assert_contents>
                    <has_n_lines n="7"/>
                    <has_line_matching expression="OG0002\t36\t2\t7\.85714\t.*\tABC transporter"/>
                </assert_contents>
            </output>
            <output_collection name="results" type="list" count="10">
                <element name="summary" ftype="tabular">
                    <assert_contents>
                        <has_text text="NOTUNG&#9;1&#9;6&#9;0.833333&#9;"/>
                    </assert_contents>
                </element>
                <element name="consensus" ftype="nhx">
                    <assert_contents>
                        <has_n_lines n="6"/>
                    </assert_contents>
                </element>
            </output_collection>
        </test>
        <!-- The plan renames one family and leaves the others out -->
        <test expect_num_outputs="3">
            <param name="runs" value="NOTUNG.zip"/>
            <section name="reading">
                <param name="sheet" value="edited-plan.tsv"/>
            </section>
            <output name="families">
                <assert_contents>
                    <has_n_lines n="2"/>
                    <has_text text="transporters&#9;36&#9;1&#9;"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Start here. Give it a zip of one program's output folder, or one for each of several programs. It finds each family's consensus, says how sure its events are and where the programs disagree, and counts the events on each branch of the species tree.

The result is a page in which you can search a gene, see its family with its orthologs, or choose a branch and list the families that changed there. Press its eye icon in the history.

**Example**

Choose ``NOTUNG.zip``, ``RANGER-DTL.zip`` and ``ecceTERA.zip``, with six families each, and run the tool with no other field set. In the page, search for ``OG0002``, a family of 36 genes on which the programs disagree.

**Reading the result**

The table of families has a row for each. **plr** is the mean dissimilarity between the methods, or for one method between its samples and their consensus; it is 0 when they agree. **agreement** is the share of the consensus's ancestral genes that all inputs have, and **doubtful** counts those with support under 0.8.

The collection holds the other results:

======================= ==========================================================================
Element                 What it holds
======================= ==========================================================================
branches, transfers     each method's counts on each branch, and by donor and recipient
events                  each duplication, transfer and origination, with its genes
consensus, support      each family's consensus, and the supports of its ancestral genes
distances               PLR between the methods, for each family
species                 the species tree
plan                    which file was read as which family, and why
summary, accuracy       with a truth: the ranking of the methods, and their precision and recall
======================= ==========================================================================

@DOWNLOAD_HELP@

@FILES_HELP@

**The fields**
@WHOLE_RUNS_FIELD@@SPECIES_FIELDS@
- *True reconciliations*: a simulator's histories. They take no part in the consensus.
- *Annotations*: a family or a gene in the first column, and then any columns, such as its function.@FAMILIES_FIELD@@ALPHA_FIELDS@@DIFFERING_GENES_FIELDS@
- *Random seed of the bootstrap*: the same seed gives the same intervals.@READING_FIELDS@@PLANNING_FIELDS@@DIGITS_FIELD@@MIN_SUPPORT_FIELD@
    ]]></help>
    <expand macro="citations"/>
</tool>
