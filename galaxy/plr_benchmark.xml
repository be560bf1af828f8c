<tool id="plr_benchmark" name="PLR benchmark" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>methods over many families, against a truth or each other</description>
    <macros>
        <import>macros.xml</import>
        <token name="@RUNS@">list($runs or [])</token>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr benchmark
@INPUTS@ @PLAN@ @FAMILIES@ $reading.strict
@MEASURING@ $means
--seed '$seed' --output '$families' --summary '$summary' --report '$report' --figure figure.pdf
#if $reference or $reference_run
    --reference reference --accuracy '$accuracy' @NAME_COLUMNS@ accuracy '$accuracy'
#else
    @NAME_COLUMNS@
#end if
families '$families' summary '$summary'
    ]]></command>
    <expand macro="environment" tool="plr_benchmark">
        <expand macro="digits_variable"/>
    </expand>
    <configfiles>
        <expand macro="sheet_and_names"/>
        <expand macro="column_names"/>
    </configfiles>
    <inputs>
        <expand macro="methods"/>
        <param name="reference_run" argument="--reference" type="data" format="@RUN_FORMATS@" optional="true" label="True reconciliations" help="A zip, a tar or one file. Without a truth, every pair of methods is compared."/>
        <param name="reference" type="data_collection" collection_type="list" format="@RUN_FORMATS@" optional="true" label="True reconciliations, as a collection"/>
        <expand macro="species"/>
        <expand macro="further_species"/>
        <expand macro="family"/>
        <expand macro="means"/>
        <expand macro="seed"/>
        <expand macro="measuring"/>
        <expand macro="reading">
            <expand macro="plan_fields"/>
            <param argument="--strict" type="boolean" truevalue="--strict" falsevalue="" label="Stop at the first family that fails"/>
        </expand>
        <expand macro="showing"/>
    </inputs>
    <outputs>
        <expand macro="table" name="families" label="families"/>
        <expand macro="table" name="summary" label="ranking"/>
        <expand macro="table" name="accuracy" label="accuracy">
            <filter>reference or reference_run</filter>
        </expand>
        <expand macro="report_and_figure"/>
        <expand macro="plan"/>
    </outputs>
    <tests>
        <!-- Archives, with the numbers of test-data/genome/expected.tsv -->
        <test expect_num_outputs="5">
            <param name="runs" value="NOTUNG.zip,RANGER-DTL.zip,ecceTERA.zip"/>
            <param name="reference_run" value="truth.tar.gz"/>
            <param name="means" value="true"/>
            <param name="seed" value="2"/>
            <section name="reading">
                <param name="strict" value="true"/>
            </section>
            <output name="families">
                <metadata name="column_names" value="family,a,b,genes,alpha,d_path,d_lbl,plr,plr_norm,note"/>
                <assert_contents>
                    <has_n_lines n="19"/>
                    <has_text text="OG0002&#9;reference&#9;RANGER-DTL&#9;36&#9;0.0714286&#9;6&#9;10&#9;"/>
                </assert_contents>
            </output>
            <output name="summary">
                <assert_contents>
                    <has_text text="NOTUNG&#9;1&#9;6&#9;0.833333&#9;"/>
                    <has_text text="ecceTERA&#9;2&#9;6&#9;0.666667&#9;"/>
                    <has_text text="&#9;1.61905&#9;"/>
                </assert_contents>
            </output>
            <output name="accuracy">
                <assert_contents>
                    <has_text text="precision"/>
                </assert_contents>
            </output>
            <output name="figure" ftype="pdf">
                <assert_contents>
                    <has_size min="10000"/>
                </assert_contents>
            </output>
        </test>
        <!-- Collections, with OrthoFinder's names and a family missing -->
        <test expect_num_outputs="5">
            <param name="reference">
                <collection type="list">
                    <element name="N0.HOG0000002.nhx" value="truth.OG0002"/>
                    <element name="N0.HOG0000003.nhx" value="truth.OG0003"/>
                </collection>
            </param>
            <repeat name="methods">
                <param name="reconciliations">
                    <collection type="list">
                        <element name="N0.HOG0000002" value="notung.OG0002"/>
                    </collection>
                </param>
                <param name="label" value="NOTUNG's $run 结果"/>
            </repeat>
            <repeat name="methods">
                <param name="reconciliations">
                    <collection type="list" name="RANGER">
                        <element name="N0.HOG0000003.txt" value="ranger.OG0003"/>
                        <element name="N0.HOG0000002.txt" value="ranger.OG0002"/>
                    </collection>
                </param>
            </repeat>
            <param name="species" value="genome.nwk"/>
            <output name="families">
                <assert_contents>
                    <has_text text="N0.HOG0000002&#9;reference&#9;NOTUNG's $run 结果&#9;36&#9;0.0714286&#9;4&#9;2&#9;"/>
                    <has_line_matching expression="N0.HOG0000002\treference\t[^\t]+\t36\t\S+\t6\t10\t.*"/>
                    <has_line_matching expression="N0.HOG0000003\treference\tNOTUNG.*\tNA\t.*has no file of this family"/>
                </assert_contents>
            </output>
            <output name="summary">
                <assert_contents>
                    <has_text text="NOTUNG's $run 结果&#9;1&#9;1&#9;0&#9;4&#9;"/>
                </assert_contents>
            </output>
            <assert_stderr>
                <has_text_matching expression="^Families read: 2 in reference, 1 in NOTUNG.*\nLeft out: 1 of 4 rows"/>
            </assert_stderr>
        </test>
        <!-- An archive beside a collection, with no truth -->
        <test expect_num_outputs="5">
            <param name="runs" value="NOTUNG.zip"/>
            <repeat name="methods">
                <param name="reconciliations">
                    <collection type="list">
                        <element name="run1_OG0002_best" value="ranger.OG0002"/>
                    </collection>
                </param>
                <param name="label" value="RANGER"/>
            </repeat>
            <section name="reading">
                <param name="family_pattern" value="(OG\d+)"/>
                <param name="plan" value="true"/>
            </section>
            <output name="plan">
                <assert_contents>
                    <has_text text="RANGER&#9;OG0002&#9;RANGER/run1_OG0002_best&#9;1&#9;result&#9;"/>
                </assert_contents>
            </output>
            <output name="families">
                <assert_contents>
                    <has_text text="OG0002&#9;NOTUNG&#9;RANGER&#9;36&#9;0.0714286&#9;6&#9;8&#9;"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Compares each method's reconciliation of every family with the true one, and ranks the methods by their mean PLR on the families that all of them have. Without a truth, it compares every pair of methods. Families are matched by name, else by their genes. A broken or missing file costs only its own row, whose last column says why.

**Example**

Choose ``NOTUNG.zip``, ``RANGER-DTL.zip`` and ``ecceTERA.zip``, with six families each, as the runs, and ``truth.tar.gz`` as the true reconciliations. The ranking includes these columns:

========== ==== ======== ======== ========
method     rank families exact    plr_mean
========== ==== ======== ======== ========
NOTUNG     1    6        0.833333 0.357143
ecceTERA   2    6        0.666667 1.30952
RANGER-DTL 3    6        0.833333 1.61905
========== ==== ======== ======== ========

NOTUNG found the true history of five families, and is closest on average. The report says whether so few families can tell the methods apart.

**Reading the result**

In the ranking, **exact** is the share of families with no difference; **plr_low** and **plr_high** are a 95% bootstrap interval of the mean; **wins**, **ties** and **losses** count families against each other method. With a truth, the table of accuracy gives each method's precision and recall for clades, nodes, duplications, losses and transfers.

@SCORES_HELP@

@REPORT_HELP@

@FILES_HELP@

**The fields**
@METHODS_FIELDS@
- *True reconciliations*: a simulator's histories, or any run to measure the others against.
- *True reconciliations, as a collection*: the same, with a dataset per family.@SPECIES_FIELDS@@FAMILIES_FIELD@@MEANS_FIELD@
- *Random seed of the bootstrap*: the same seed gives the same intervals.@MEASURING_FIELDS@@READING_FIELDS@@PLAN_FIELDS@
- *Stop at the first family that fails*: fail the job, instead of giving that family a row of NA.@DIGITS_FIELD@
    ]]></help>
    <expand macro="citations_with_rf"/>
</tool>
