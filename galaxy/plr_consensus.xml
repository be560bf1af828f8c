<tool id="plr_consensus" name="PLR consensus" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>of samples or programs, with how sure each event is</description>
    <macros>
        <import>macros.xml</import>
        <token name="@RUNS@">list($runs or [])</token>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr consensus
@INPUTS@ @PLAN@ @FAMILIES@
@MEASURING_FOR_CONSENSUS@
--support '$support' --report '$report' --figure figure.pdf
@WRITING@
@OUTPUT_OR_FAMILIES@
support '$support'
    ]]></command>
    <expand macro="environment" tool="plr_consensus">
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
        <expand macro="writing"/>
        <expand macro="out_dir"/>
        <expand macro="measuring_for_consensus"/>
        <expand macro="reading">
            <expand macro="plan_fields"/>
        </expand>
        <expand macro="showing"/>
    </inputs>
    <outputs>
        <expand macro="written_or_families" heading="${tool.name} on ${on_string}"/>
        <expand macro="table" name="support" label="supports"/>
        <expand macro="report_and_figure"/>
        <expand macro="plan"/>
    </outputs>
    <tests>
        <!-- The programs agree on the eight genes of OG0001, and ecceTERA differs in OG0003 -->
        <test expect_num_outputs="4">
            <param name="runs" value="NOTUNG.zip,RANGER-DTL.zip,ecceTERA.zip"/>
            <output name="output" ftype="xml">
                <assert_contents>
                    <has_text text="&lt;recGeneTree" n="6"/>
                </assert_contents>
            </output>
            <output name="support">
                <metadata name="column_names" value="family,genes,gene_1,gene_2,event,species,recipient,clade_support,event_support,support,recipient_support"/>
                <assert_contents>
                    <has_line_matching expression="OG0001\t.*\t1\t1\t1\t(1|NA)" n="7"/>
                    <has_line_matching expression="OG0003\t.*\t0.666667\t.*"/>
                </assert_contents>
            </output>
            <output name="figure" ftype="pdf">
                <assert_contents>
                    <has_size min="10000"/>
                </assert_contents>
            </output>
        </test>
        <!-- ALE's 100 samples of twelve genes -->
        <test expect_num_outputs="5">
            <repeat name="methods">
                <param name="reconciliations">
                    <collection type="list" name="ALE">
                        <element name="fam6" value="fam6.uml_rec"/>
                    </collection>
                </param>
            </repeat>
            <param name="to" value="nhx"/>
            <param name="out_dir" value="true"/>
            <param name="species_out" value="true"/>
            <section name="measuring">
                <param name="alpha" value="0.5"/>
                <param name="path" value="edges"/>
            </section>
            <output_collection name="families" type="list" count="1">
                <element name="fam6" ftype="nhx">
                    <assert_contents>
                        <has_n_lines n="1"/>
                    </assert_contents>
                </element>
            </output_collection>
            <output name="support">
                <assert_contents>
                    <has_n_lines n="12"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Gives one reconciliation per family, and says how sure each of its events is. It takes one program's samples, such as ALE's, or several programs' results. The result is their consensus: the reconciliation, assembled from their nodes, with the least mean PLR to all of them. Each method has the same weight, split evenly among its samples.

**Example**

Choose ``NOTUNG.zip``, ``RANGER-DTL.zip`` and ``ecceTERA.zip`` as the runs. The three programs agree on the whole of the family OG0001, so its seven ancestral genes have support 1. In OG0003 ecceTERA differs from the other two, and the nodes that it lacks have support 0.666667.

**Reading the result**

The table of supports has a row per ancestral gene, which is the common ancestor of **gene_1** and **gene_2**.

- **clade_support** is the share of the reconciliations that have the same genes below one node.
- **event_support** is the share that also give that node the same event.
- **support** is the share that also put it in the same species.

@REPORT_HELP@

@FILES_HELP@

**The fields**
@METHODS_FIELDS@@SPECIES_FIELDS@@FAMILIES_FIELD@@WRITING_FIELDS@@OUT_DIR_FIELD@@ALPHA_FIELDS@@DIFFERING_GENES_FIELDS@@READING_FIELDS@@PLAN_FIELDS@@DIGITS_FIELD@
    ]]></help>
    <expand macro="citations"/>
</tool>
