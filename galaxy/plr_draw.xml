<tool id="plr_draw" name="PLR draw" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>a reconciliation inside its species tree</description>
    <macros>
        <import>macros.xml</import>
        <token name="@RUNS@">[$reconciliation]</token>
        <token name="@INPUT@">reconciliation</token>
        <xml name="drawing" tokens="kind">
            <data name="@KIND@" format="@KIND@" from_work_dir="drawing.@KIND@" label="@TITLE_OF_ONE@: @KIND@">
                <filter>'@KIND@' in kinds</filter>
            </data>
        </xml>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr draw
@INPUTS@ @PLAN@
#if $tree
    --tree '$escaped($tree)'
#end if
#for $kind in str($kinds).split(',')
    --output 'drawing.$kind'
#end for
    ]]></command>
    <expand macro="environment" tool="plr_draw"/>
    <configfiles>
        <expand macro="sheet_and_names"/>
    </configfiles>
    <inputs>
        <param name="reconciliation" type="data" format="@RUN_FORMATS@" label="Reconciliation" help="A program's file, or a zip or tar of a run. Choose a collection to draw each of its datasets."/>
        <param argument="--tree" type="text" value="" optional="true" label="Tree to draw" help="If the run holds several: a family's name, or a number from 1. By default, the first.">
            <expand macro="as_typed"/>
        </param>
        <expand macro="species"/>
        <expand macro="further_species"/>
        <param name="kinds" type="select" multiple="true" optional="false" label="Kinds of picture">
            <option value="png" selected="true">PNG: shows in any Galaxy</option>
            <option value="pdf" selected="true">PDF: for printing</option>
            <option value="svg">SVG: for editing</option>
            <option value="html">A web page</option>
        </param>
        <expand macro="reading">
            <expand macro="plan_fields"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="drawing" kind="pdf"/>
        <expand macro="drawing" kind="svg"/>
        <expand macro="drawing" kind="html"/>
        <expand macro="drawing" kind="png"/>
        <expand macro="plan" title="@TITLE_OF_ONE@"/>
    </outputs>
    <tests>
        <test expect_num_outputs="4">
            <param name="reconciliation" value="NOTUNG.zip"/>
            <param name="tree" value="OG0002"/>
            <param name="kinds" value="png,pdf,svg,html"/>
            <output name="png" ftype="png">
                <assert_contents>
                    <has_size min="10000"/>
                </assert_contents>
            </output>
            <output name="pdf" ftype="pdf">
                <assert_contents>
                    <has_size min="10000"/>
                </assert_contents>
            </output>
            <output name="svg" ftype="svg">
                <assert_contents>
                    <has_text text="&lt;svg"/>
                </assert_contents>
            </output>
            <output name="html" ftype="html">
                <assert_contents>
                    <has_text text="36 genes"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Draws one gene tree inside its species tree, with its duplications, transfers and losses. A family of more than about 4,000 genes is shown as counts per species branch instead.

**Example**

Choose ``NOTUNG.zip``, a run of six families, and write ``OG0002`` as the tree to draw. The picture shows how that family's 36 genes descend through 14 species.

@FILES_HELP@

**The fields**

- *Reconciliation*: one file, or an archive of a whole run.
- *Tree to draw*: which family, or which of a file's trees. To sum up many samples first, use PLR consensus.@SPECIES_FIELDS@
- *Kinds of picture*: each gives a dataset of its own.@READING_FIELDS@@PLAN_FIELDS@
    ]]></help>
    <expand macro="citations"/>
</tool>
