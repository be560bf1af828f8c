<tool id="plr_convert" name="PLR convert" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>reconciliations to another program's format</description>
    <macros>
        <import>macros.xml</import>
        <token name="@RUNS@">[$reconciliation]</token>
        <token name="@INPUT@">reconciliation</token>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr convert
@INPUTS@ @PLAN@ @FAMILIES@
@WRITING@
@THREADS@
@OUTPUT_OR_FAMILIES@
    ]]></command>
    <expand macro="environment" tool="plr_convert"/>
    <configfiles>
        <expand macro="sheet_and_names"/>
        <expand macro="column_names"/>
    </configfiles>
    <inputs>
        <param name="reconciliation" type="data" format="@RUN_FORMATS@" label="Reconciliation" help="A program's file, or a zip or tar of a run. Choose a collection to convert each of its datasets."/>
        <expand macro="species"/>
        <expand macro="further_species"/>
        <expand macro="family"/>
        <expand macro="writing"/>
        <expand macro="out_dir"/>
        <expand macro="reading">
            <expand macro="plan_fields"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="written_or_families" heading="@TITLE_OF_ONE@"/>
        <expand macro="plan" title="@TITLE_OF_ONE@"/>
    </outputs>
    <tests>
        <!-- ecceTERA's text needs its species tree. The programs printed 17 losses. -->
        <test expect_num_outputs="2">
            <param name="reconciliation" value="dl.eccetera.txt"/>
            <param name="species" value="species.nwk"/>
            <param name="to" value="nhx"/>
            <param name="species_out" value="true"/>
            <output name="output" ftype="nhx">
                <assert_contents>
                    <has_text text="*LOST" n="17"/>
                    <has_text text="D=Y" n="4"/>
                </assert_contents>
            </output>
            <output name="species_tree" ftype="newick">
                <assert_contents>
                    <has_text text="(Alpha:2,Bravo:2)n4:3"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="1">
            <param name="reconciliation" value="RANGER-DTL.zip"/>
            <param name="to" value="notung"/>
            <param name="out_dir" value="true"/>
            <output_collection name="families" type="list" count="6">
                <element name="OG0002" ftype="txt">
                    <assert_contents>
                        <has_text text="[&amp;&amp;NOTUNG-SPECIES-TREE" n="1"/>
                    </assert_contents>
                </element>
            </output_collection>
        </test>
        <!-- Eight genes have seven ancestors -->
        <test expect_num_outputs="1">
            <param name="reconciliation" value="dl.notung.ntg"/>
            <param name="to" value="table"/>
            <param name="no_losses" value="true"/>
            <output name="output" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="16"/>
                    <has_text text="&#9;duplication&#9;" n="4"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="1">
            <param name="reconciliation" value="dl.ranger.txt"/>
            <param name="to" value="phyloxml"/>
            <output name="output" ftype="phyloxml">
                <assert_contents>
                    <has_text text="&lt;duplications>1&lt;" n="4"/>
                </assert_contents>
            </output>
        </test>
        <!-- Further species trees, given as version 0.1 took them -->
        <test expect_num_outputs="1">
            <param name="reconciliation" value="g2.other-names.nhx"/>
            <param name="species" value="paper.nwk"/>
            <param name="to" value="newick"/>
            <section name="reading">
                <param name="labels_from" value="paper.other-labels.nwk"/>
                <param name="gene_map" value="gene-map.tsv"/>
            </section>
            <output name="output" ftype="newick">
                <assert_contents>
                    <has_text text="(((w,x)"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--labels-from"/>
            </assert_command>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Writes reconciliations in another format, with their names, branch lengths, supports, losses and transfers wherever that format can hold them. Losses that a file omits are inferred, so that RecPhyloXML opens in viewers.

The table has a row per gene node, with its event, species, donor and recipient. Its columns species_leaf_1 and species_leaf_2 tell which ancestor a label such as "118" is: their last common ancestor.

**Example**

Choose ``RANGER-DTL.zip``, a run of six families, and the format NOTUNG, and turn on *A dataset per family*. The result is a collection of six datasets, ``OG0001`` to ``OG0006``, each of which NOTUNG opens.

@FILES_HELP@

**The fields**

- *Reconciliation*: one file, or an archive of a whole run.@SPECIES_FIELDS@@FAMILIES_FIELD@@WRITING_FIELDS@@OUT_DIR_FIELD@@READING_FIELDS@@PLAN_FIELDS@
    ]]></help>
    <expand macro="citations"/>
</tool>
