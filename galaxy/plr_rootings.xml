<tool id="plr_rootings" name="PLR rootings" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>of a gene tree, ranked by distance to a reference</description>
    <macros>
        <import>macros.xml</import>
        <token name="@INPUT@">gene_tree</token>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr rootings '$gene_tree' --reference '$reference'
@READING@
@MEASURING@
--output '$ranking' --best '$best'
@NAME_COLUMNS@ ranking '$ranking'
    ]]></command>
    <expand macro="environment" tool="plr_rootings">
        <expand macro="digits_variable"/>
    </expand>
    <configfiles>
        <expand macro="names" datasets="[$gene_tree, $reference] + @READING_FILES@"/>
        <expand macro="column_names"/>
    </configfiles>
    <inputs>
        <param name="gene_tree" type="data" format="@RUN_FORMATS@" label="Gene tree" help="In Newick. Its root, if it has one, is ignored."/>
        <param argument="--reference" type="data" format="@RUN_FORMATS@" label="Reference reconciliation" help="Of the same genes. Check that the two fields differ."/>
        <expand macro="species"/>
        <expand macro="further_species"/>
        <expand macro="measuring"/>
        <expand macro="reading"/>
        <expand macro="showing"/>
    </inputs>
    <outputs>
        <expand macro="table" name="ranking" label="ranking" title="@TITLE_OF_ONE@"/>
        <data name="best" format="nhx" label="@TITLE_OF_ONE@: closest rootings"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="gene_tree" value="gene.nwk"/>
            <param name="reference" value="dl.notung.ntg"/>
            <param name="species" value="species.nwk"/>
            <section name="measuring">
                <param name="path" value="lengths"/>
            </section>
            <output name="ranking">
                <assert_contents>
                    <has_n_lines n="14"/>
                    <has_text text="1&#9;Lima_g1&#9;Lima_g1&#9;yes&#9;4&#9;0&#9;0&#9;0&#9;0&#9;1&#9;"/>
                </assert_contents>
            </output>
            <output name="best" ftype="nhx">
                <assert_contents>
                    <has_text text="Bravo_g2:0.24[&amp;&amp;NHX:S=Bravo:"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Roots a gene tree on each of its branches, reconciles each rooting by the LCA mapping, and ranks them by their distance to a reference reconciliation.

A row names the smaller side of the root by its number of genes and two genes that span it. For each measure, **rank** is 1 for the closest, and **tied** is how many rootings share that rank.

**Example**

A tree of eight genes has 13 branches, so the ranking has 13 rows. If the reference is NOTUNG's reconciliation of that tree without transfers, the rooting that NOTUNG was given has PLR 0 and rank 1.

@FILES_HELP@

**The fields**

- *Gene tree*: one Newick tree.
- *Reference reconciliation*: one reconciliation of the same genes, from any program.@SPECIES_FIELDS@@MEASURING_FIELDS@@READING_FIELDS@@DIGITS_FIELD@
    ]]></help>
    <expand macro="citations_with_rf"/>
</tool>
