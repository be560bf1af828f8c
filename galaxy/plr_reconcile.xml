<tool id="plr_reconcile" name="PLR reconcile" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>a plain gene tree by the LCA mapping</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr reconcile '$gene_tree'
@READING@
@WRITING@
    ]]></command>
    <expand macro="patterns"/>
    <configfiles>
        <expand macro="names" datasets="[$gene_tree]"/>
    </configfiles>
    <inputs>
        <param name="gene_tree" type="data" format="txt" label="Rooted gene trees, in Newick"/>
        <expand macro="species" optional="false" help="Not the gene tree: check that the two fields differ."/>
        <expand macro="writing"/>
        <expand macro="reading"/>
    </inputs>
    <outputs>
        <expand macro="written"/>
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
    </tests>
    <help><![CDATA[
**What it does**

Reconciles a gene tree with the fewest duplications and losses, and no transfers: a baseline to give to PLR compare beside other programs' results.

A gene's name must begin or end with its species, as in ``Human_g1``; otherwise give a table of genes and species. For an unrooted gene tree, use PLR rootings.
    ]]></help>
    <expand macro="citations"/>
</tool>
