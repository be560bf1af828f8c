<tool id="plr_reconcile" name="PLR reconcile" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>plain gene trees by the LCA mapping</description>
    <macros>
        <import>macros.xml</import>
        <token name="@RUNS@">[$gene_tree]</token>
        <token name="@INPUT@">gene_tree</token>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr reconcile
@INPUTS@ @PLAN@ @FAMILIES@
@WRITING@
@THREADS@
@OUTPUT_OR_FAMILIES@
    ]]></command>
    <expand macro="environment" tool="plr_reconcile"/>
    <configfiles>
        <expand macro="sheet_and_names"/>
        <expand macro="column_names"/>
    </configfiles>
    <inputs>
        <param name="gene_tree" type="data" format="@RUN_FORMATS@" label="Rooted gene trees" help="In Newick or NEXUS: one file, or a zip or tar of files."/>
        <expand macro="species" optional="false" help="Not the gene tree: check that the two fields differ."/>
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
        <test expect_num_outputs="1">
            <param name="gene_tree" value="gene.nwk"/>
            <param name="species" value="species.nwk"/>
            <output name="output" ftype="xml">
                <assert_contents>
                    <has_text text="&lt;duplication " n="4"/>
                    <has_text text="&lt;loss " n="17"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="1">
            <param name="gene_tree" value="gene.nwk"/>
            <param name="species" value="species.nwk"/>
            <param name="to" value="orthoxml"/>
            <param name="ldr" value="true"/>
            <param name="out_dir" value="true"/>
            <output_collection name="families" type="list" count="1">
                <element name="gene" ftype="xml">
                    <assert_contents>
                        <has_text text="&lt;geneRef " n="8"/>
                    </assert_contents>
                </element>
            </output_collection>
            <assert_command>
                <has_text text="--ldr"/>
            </assert_command>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Reconciles each gene tree with the fewest duplications and losses, and no transfers: a baseline to give to PLR compare beside other programs' results.

A gene's name must begin or end with its species, as in ``Human_g1``; otherwise give a table of genes and species. For an unrooted gene tree, use PLR rootings.

**Example**

With the species tree ``((Human,Mouse),Fish);`` the gene tree ``((Human_g1,Fish_g1),Mouse_g1);`` needs one duplication, before the three species parted. One copy was then lost in the mouse, and the other in the human and in the fish.

**The fields**

- *Rooted gene trees*: any number of Newick trees.@SPECIES_FIELDS@@FAMILIES_FIELD@@WRITING_FIELDS@@OUT_DIR_FIELD@@READING_FIELDS@@PLAN_FIELDS@
    ]]></help>
    <expand macro="citations"/>
</tool>
