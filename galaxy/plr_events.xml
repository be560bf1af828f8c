<tool id="plr_events" name="PLR events" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>per species branch: duplications, transfers and losses</description>
    <macros>
        <import>macros.xml</import>
        <token name="@RUNS@">list($runs or [])</token>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr events
@INPUTS@ @PLAN@ @FAMILIES@
$per_family @THREADS@
--output '$branches' --transfers '$transfers' --tree '$counted_tree' --report '$report' --figure figure.pdf
#if $with_list
    --list '$events' --min-support '$min_support' @NAME_COLUMNS@ events '$events'
#else
    @NAME_COLUMNS@
#end if
branches '$branches' transfers '$transfers'
    ]]></command>
    <expand macro="environment" tool="plr_events">
        <expand macro="digits_variable"/>
    </expand>
    <configfiles>
        <expand macro="sheet_and_names"/>
        <expand macro="column_names"/>
    </configfiles>
    <inputs>
        <expand macro="methods"/>
        <expand macro="species"/>
        <expand macro="further_species"/>
        <expand macro="family"/>
        <param argument="--per-family" type="boolean" truevalue="--per-family" falsevalue="" label="Rows for each family" help="Otherwise the counts are summed over all families."/>
        <param name="with_list" argument="--list" type="boolean" label="List of events" help="A row for each duplication, transfer and origination, with its genes."/>
        <expand macro="min_support"/>
        <expand macro="reading">
            <expand macro="plan_fields"/>
        </expand>
        <expand macro="showing"/>
    </inputs>
    <outputs>
        <expand macro="table" name="branches" label="branches"/>
        <expand macro="table" name="transfers" label="transfers"/>
        <expand macro="table" name="events" label="list of events">
            <filter>with_list</filter>
        </expand>
        <data name="counted_tree" format="nhx" label="${tool.name} on ${on_string}: species tree with counts"/>
        <expand macro="report_and_figure"/>
        <expand macro="plan"/>
    </outputs>
    <tests>
        <!-- Three methods on 27 branches -->
        <test expect_num_outputs="5">
            <param name="runs" value="NOTUNG.zip,RANGER-DTL.zip,ecceTERA.zip"/>
            <output name="branches">
                <metadata name="column_names" value="method,family,species,species_leaf_1,species_leaf_2,duplications,transfers_in,transfers_out,losses,originations,copies,presence,shown_as,own_label"/>
                <assert_contents>
                    <has_n_lines n="82"/>
                </assert_contents>
            </output>
            <output name="transfers">
                <metadata name="column_names" value="method,family,donor,recipient,transfers"/>
                <assert_contents>
                    <has_text text="ecceTERA&#9;all&#9;"/>
                </assert_contents>
            </output>
            <output name="counted_tree" ftype="nhx">
                <assert_contents>
                    <has_text text="&amp;&amp;NHX"/>
                </assert_contents>
            </output>
            <output name="figure" ftype="pdf">
                <assert_contents>
                    <has_size min="10000"/>
                </assert_contents>
            </output>
        </test>
        <!-- ALE's own table has no duplication on n15, and three copies -->
        <test expect_num_outputs="6">
            <param name="runs" value="fam6.uml_rec"/>
            <param name="with_list" value="true"/>
            <param name="min_support" value="0.5"/>
            <param name="per_family" value="true"/>
            <output name="branches">
                <assert_contents>
                    <has_n_lines n="24"/>
                    <has_line_matching expression="fam6.uml_rec\tfam6\tn15\tn15\tn15\t0\t.*\t3\t1\t.*"/>
                </assert_contents>
            </output>
            <output name="events">
                <metadata name="column_names" value="method,family,event,species,recipient,count,genes,gene_names,own_support"/>
                <assert_contents>
                    <has_text text="fam6.uml_rec&#9;fam6&#9;transfer&#9;"/>
                    <has_line_matching expression="([^\t\n]*\t){5}0\.[0-4].*" negate="true"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Counts duplications, transfers and losses on each branch of the species tree, over all families of a run. With several runs, the report sets them side by side. A family's samples are averaged, and losses are inferred where a file lists none.

**Example**

Choose ``NOTUNG.zip``, ``RANGER-DTL.zip`` and ``ecceTERA.zip``, which are runs on 14 species. That tree has 27 branches, with the one above its root, so the table has 27 rows for each program. The report starts with the branches on which the programs differ most.

**Reading the result**

A row is about the branch above the last common ancestor of **species_leaf_1** and **species_leaf_2**.

- **transfers_in** and **transfers_out** count the transfers that it received and gave.
- **originations** counts the families that start there.
- **copies** counts the gene lineages at the branch's end, and **presence** the families that have any.

The table of transfers counts them by donor and recipient. In the list of events, **count** is the mean number per sample, and **gene_names** are the living genes below the event; for a transfer, those below the copy that moved. The species tree with counts is NHX, which ggtree and iTOL read.

@REPORT_HELP@

@FILES_HELP@

**The fields**
@METHODS_FIELDS@@SPECIES_FIELDS@@FAMILIES_FIELD@
- *Rows for each family*: keep the families apart in the tables of branches and transfers.
- *List of events*: say which genes each duplication, transfer and origination concerns, and where each family had losses.@MIN_SUPPORT_FIELD@@READING_FIELDS@@PLAN_FIELDS@@DIGITS_FIELD@
    ]]></help>
    <expand macro="citations"/>
</tool>
