<tool id="plr_inspect" name="PLR inspect" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>what reconciliation files hold</description>
    <macros>
        <import>macros.xml</import>
        <token name="@RUNS@">list($reconciliations)</token>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr inspect
@INPUTS@ @PLAN@ @FAMILIES@ $reading.strict @THREADS@
--output '$summary' --violations '$violations'
@NAME_COLUMNS@ summary '$summary' violations '$violations'
    ]]></command>
    <expand macro="environment" tool="plr_inspect"/>
    <configfiles>
        <expand macro="sheet_and_names"/>
        <expand macro="column_names"/>
    </configfiles>
    <inputs>
        <expand macro="reconciliations"/>
        <expand macro="species"/>
        <expand macro="further_species"/>
        <expand macro="family"/>
        <expand macro="reading">
            <expand macro="plan_fields"/>
            <expand macro="strict"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="table" name="summary" label="contents"/>
        <expand macro="table" name="violations" label="broken conditions"/>
        <expand macro="plan"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="reconciliations" value="dl.ranger.txt,dtl.ranger.txt,ecceTERA.zip"/>
            <output name="summary">
                <assert_contents>
                    <has_n_lines n="9"/>
                    <has_text text="dl.ranger.txt&#9;ranger&#9;8&#9;12&#9;3&#9;4&#9;0&#9;17&#9;yes"/>
                    <has_text text="dtl.ranger.txt&#9;ranger&#9;8&#9;12&#9;4&#9;1&#9;2&#9;1&#9;no"/>
                </assert_contents>
            </output>
            <output name="violations">
                <metadata name="column_names" value="input,gene_1,gene_2,event,species,condition,cause"/>
                <assert_contents>
                    <has_line_matching expression="dtl.ranger.txt\t.*it is a transfer.*" n="2"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Gives each tree's format, genes and events; losses are NA where the file cannot tell. Use it to check that a run was read as you expect.

**valid** says whether the tree meets the three conditions of the PLR paper: (1) only speciations and duplications, (2) no gene outside its parent's species or their descendants, (3) a speciation's two children in different daughter species. A tree with transfers is not valid in this sense, and can still be compared. The second table names each node that breaks a condition.

**Example**

RANGER-DTL was run on a family of eight genes, without transfers and with them:

============== ===== =========== ============ ========= ====== =====
input          genes speciations duplications transfers losses valid
============== ===== =========== ============ ========= ====== =====
dl.ranger.txt  8     3           4            0         17     yes
dtl.ranger.txt 8     4           1            2         1      no
============== ===== =========== ============ ========= ====== =====

Two transfers took the place of three duplications and sixteen losses.

@FILES_HELP@

**The fields**

- *Reconciliations*: any number of files or archives, or a collection.@SPECIES_FIELDS@@FAMILIES_FIELD@@READING_FIELDS@@PLAN_FIELDS@@STRICT_FIELD@
    ]]></help>
    <expand macro="citations"/>
</tool>
