<tool id="plr_rootings" name="PLR rootings" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>of a gene tree, ranked by distance to a reference</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr rootings '$gene_tree' --reference '$reference'
@READING@
@MEASURING@
--output '$ranking' --best '$best'
    ]]></command>
    <expand macro="patterns"/>
    <configfiles>
        <expand macro="names" datasets="[$gene_tree, $reference]"/>
    </configfiles>
    <inputs>
        <param name="gene_tree" type="data" format="txt" label="Gene tree, in Newick" help="Its root, if it has one, is ignored."/>
        <param argument="--reference" type="data" format="txt" label="Reference reconciliation" help="Of the same genes. Check that the two fields differ."/>
        <expand macro="species"/>
        <expand macro="measuring"/>
        <expand macro="reading"/>
    </inputs>
    <outputs>
        <data name="ranking" format="tabular" label="${tool.name} on ${on_string}: ranking"/>
        <data name="best" format="nhx" label="${tool.name} on ${on_string}: closest rootings"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="gene_tree" value="gene.nwk"/>
            <param name="reference" value="dl.notung.ntg"/>
            <output name="ranking">
                <assert_contents>
                    <has_n_lines n="14"/>
                    <has_text text="1&#9;Lima_g1&#9;Lima_g1&#9;yes&#9;4&#9;0&#9;0&#9;0&#9;0&#9;1&#9;"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Roots a gene tree on each of its branches, reconciles each rooting by the LCA mapping, and ranks them by their distance to a reference reconciliation.

A row names the smaller side of the root by its number of genes and two genes that span it. For each measure, **rank** is 1 for the closest, and **tied** is how many rootings share that rank.

@FILES_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
