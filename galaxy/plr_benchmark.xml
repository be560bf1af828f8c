<tool id="plr_benchmark" name="PLR benchmark" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>methods over many families, against a truth</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr benchmark --sheet '$sheet'
#if $reference
    --reference reference
#end if
@READING@
@MEASURING@
--seed $seed --output '$families' --summary '$summary' --report '$report' --figure figure.pdf
    ]]></command>
    <expand macro="patterns"/>
    <configfiles>
        <expand macro="names" datasets="[one for method in $methods for one in method['reconciliations']] + (list($reference) if $reference else [])"/>
        <!-- With an empty first column, the family comes from the element's name. -->
        <configfile name="sheet"><![CDATA[#import csv
#import io
#set $text = io.StringIO()
#set $writer = csv.writer($text, delimiter='\t', lineterminator='\n')
#silent $writer.writerow(['family', 'method', 'path'])
#if $reference
#silent $writer.writerows([['', 'reference', str(one)] for one in $reference])
#end if
#set $taken = ['reference']
#for $method in $methods
#set $title = str($method.label or '').strip() or str($method.reconciliations.name).strip() or 'method'
#while $title in $taken
#set $title = '%s (%d)' % ($title, len($taken))
#end while
#silent $taken.append($title)
#for $one in $method.reconciliations
#silent $writer.writerow(['', $title, str($one)])
#end for
#end for
${text.getvalue()}]]></configfile>
    </configfiles>
    <inputs>
        <param argument="--reference" type="data_collection" collection_type="list" format="txt" optional="true" label="True reconciliations" help="One dataset per family. Without it, every pair of methods is compared."/>
        <repeat name="methods" title="Method" min="1">
            <param name="reconciliations" type="data_collection" collection_type="list" format="txt" label="Its reconciliations"/>
            <expand macro="free_text" name="label" label="Its name" help="By default, that of the collection."/>
        </repeat>
        <expand macro="species"/>
        <param argument="--seed" type="integer" value="1" min="0" label="Random seed of the bootstrap"/>
        <expand macro="measuring"/>
        <expand macro="reading"/>
    </inputs>
    <outputs>
        <expand macro="table" name="families" label="families" columns="@PAIR_COLUMNS@@FURTHER_COLUMNS@,note"/>
        <data name="summary" format="tabular" label="${tool.name} on ${on_string}: ranking"/>
        <expand macro="report_and_figure"/>
    </outputs>
    <tests>
        <test expect_num_outputs="4">
            <param name="reference">
                <collection type="list">
                    <element name="OG0002.nhx" value="truth.OG0002"/>
                    <element name="OG0003.nhx" value="truth.OG0003"/>
                </collection>
            </param>
            <repeat name="methods">
                <param name="reconciliations">
                    <collection type="list">
                        <element name="OG0002" value="notung.OG0002"/>
                    </collection>
                </param>
                <param name="label" value="NOTUNG's $run"/>
            </repeat>
            <repeat name="methods">
                <param name="reconciliations">
                    <collection type="list" name="RANGER">
                        <element name="OG0003.txt" value="ranger.OG0003"/>
                        <element name="OG0002.txt" value="ranger.OG0002"/>
                    </collection>
                </param>
            </repeat>
            <param name="species" value="genome.nwk"/>
            <output name="families">
                <assert_contents>
                    <has_text text="OG0002&#9;reference&#9;NOTUNG's $run&#9;36&#9;0.07142857143&#9;4&#9;2&#9;"/>
                    <has_line_matching expression="OG0002\treference\t[^\t]+\t36\t\S+\t6\t10\t.*"/>
                    <has_line_matching expression="OG0003\treference\tNOTUNG.*\tNA\t.*has no file of this family"/>
                </assert_contents>
            </output>
            <output name="summary">
                <assert_contents>
                    <has_text text="NOTUNG's $run&#9;1&#9;1&#9;0&#9;4&#9;"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Compares each method's reconciliation of every family with the true one, and ranks the methods by their mean PLR on the families that all of them have.

Give one collection per method. Families are matched by element name, up to the first dot and less suffixes such as ``_reconciliated`` and ``_sample_3``. A broken or missing dataset costs only its own row, whose last column says why.

@FILES_HELP@

**Reading the result**

In the ranking, **exact** is the share of families with no difference; **plr_low** and **plr_high** are a 95% bootstrap interval of the mean; **wins**, **ties** and **losses** count families against each other method.

@SCORES_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
