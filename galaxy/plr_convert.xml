<tool id="plr_convert" name="PLR convert" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>a reconciliation to another program's format</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr convert '$reconciliation'
@READING@
@WRITING@
    ]]></command>
    <expand macro="patterns"/>
    <configfiles>
        <expand macro="names" datasets="[$reconciliation]"/>
    </configfiles>
    <inputs>
        <param name="reconciliation" type="data" format="txt" label="Reconciliation" help="Choose a collection to convert each of its datasets."/>
        <expand macro="species"/>
        <expand macro="writing"/>
        <expand macro="reading"/>
    </inputs>
    <outputs>
        <expand macro="written"/>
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
    </tests>
    <help><![CDATA[
**What it does**

Writes a reconciliation in another format, with its names, branch lengths, supports, losses and transfers wherever that format can hold them. What it cannot hold is said in the dataset's details. Losses that the input omits are inferred, so that RecPhyloXML opens in viewers.

The table has a row per gene node, with its event, species, donor and recipient. Its columns species_leaf_1 and species_leaf_2 tell which ancestor a label such as "118" is: their last common ancestor.

@FILES_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
