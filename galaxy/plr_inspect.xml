<tool id="plr_inspect" name="PLR inspect" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>what a reconciliation file holds</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr inspect
#for $one in $reconciliations
    '$one'
#end for
@READING@
--output '$summary' --violations '$violations'
    ]]></command>
    <expand macro="patterns"/>
    <configfiles>
        <expand macro="names" datasets="list($reconciliations)"/>
    </configfiles>
    <inputs>
        <param name="reconciliations" type="data" format="txt" multiple="true" label="Reconciliations"/>
        <expand macro="species"/>
        <expand macro="reading"/>
    </inputs>
    <outputs>
        <expand macro="table" name="summary" label="contents" columns="input,format,genes,species,speciations,duplications,transfers,losses,valid,transfers_with_loss"/>
        <expand macro="table" name="violations" label="broken conditions" columns="input,gene_1,gene_2,event,species,condition,cause"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="reconciliations" value="dl.ranger.txt,dtl.ranger.txt"/>
            <output name="summary">
                <assert_contents>
                    <has_line line="dl.ranger.txt&#9;ranger&#9;8&#9;12&#9;3&#9;4&#9;0&#9;17&#9;yes&#9;NA"/>
                    <has_line line="dtl.ranger.txt&#9;ranger&#9;8&#9;12&#9;4&#9;1&#9;2&#9;1&#9;no&#9;NA"/>
                </assert_contents>
            </output>
            <output name="violations">
                <assert_contents>
                    <has_text text="it is a transfer" n="2"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Gives each tree's format, genes and events; losses are NA where the file cannot tell.

**valid** says whether the tree meets the three conditions of the PLR paper: (1) only speciations and duplications, (2) no gene outside its parent's species or their descendants, (3) a speciation's two children in different daughter species. A tree with transfers is not valid in this sense, and can still be compared. The second table names each node that breaks a condition.

@FILES_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
