<tool id="plr_compare" name="PLR compare" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>gene tree reconciliations, and show where they disagree</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr compare
#for $one in $reconciliations
    '$one'
#end for
@READING@
@MEASURING@
--output '$pairs' --report '$report' --figure figure.pdf
#if 'matrix' in $extra
    --matrix '$matrix'
#end if
#if 'nodes' in $extra
    --nodes '$nodes'
#end if
    ]]></command>
    <expand macro="patterns"/>
    <configfiles>
        <expand macro="names" datasets="list($reconciliations)"/>
    </configfiles>
    <inputs>
        <param name="reconciliations" type="data" format="txt" multiple="true" label="Reconciliations" help="Two or more datasets, a collection, or one dataset with several trees."/>
        <expand macro="species"/>
        <param name="extra" type="select" multiple="true" optional="true" display="checkboxes" label="Further outputs">
            <option value="matrix">A square matrix of PLR</option>
            <option value="nodes">The cost of each gene node</option>
        </param>
        <expand macro="measuring"/>
        <expand macro="reading"/>
    </inputs>
    <outputs>
        <expand macro="table" name="pairs" label="distances" columns="@PAIR_COLUMNS@@FURTHER_COLUMNS@"/>
        <expand macro="report_and_figure"/>
        <data name="matrix" format="tabular" label="${tool.name} on ${on_string}: matrix">
            <filter>extra and 'matrix' in extra</filter>
        </data>
        <expand macro="table" name="nodes" label="nodes" columns="family,a,b,from,genes,gene_1,gene_2,event,species,other_genes,other_gene_1,other_gene_2,other_event,other_species,d_path,d_lbl">
            <filter>extra and 'nodes' in extra</filter>
        </expand>
    </outputs>
    <tests>
        <!-- The paper's Figure 1, as ALE and as GeneRax would write it -->
        <test expect_num_outputs="5">
            <param name="reconciliations" value="g1.uml_rec,g2.generax.nhx"/>
            <param name="species" value="paper.nwk"/>
            <param name="extra" value="matrix,nodes"/>
            <section name="measuring">
                <param name="alpha" value="1/2"/>
                <param name="measures" value="rf,lrf"/>
            </section>
            <section name="reading">
                <param name="rename_pattern" value="^({species})_1$|['&quot;`]"/>
                <param name="rename_replacement" value="$(\1)"/>
            </section>
            <output name="pairs" ftype="tabular">
                <metadata name="column_names" value="family,a,b,genes,alpha,d_path,d_lbl,plr,plr_norm,rf,rf_norm,lrf,lrf_norm"/>
                <assert_contents>
                    <has_line line="1&#9;g1.uml_rec&#9;g2.generax.nhx&#9;4&#9;0.5&#9;1&#9;4&#9;2.5&#9;0.5&#9;2&#9;0.5&#9;3&#9;0.6"/>
                </assert_contents>
            </output>
            <output name="matrix">
                <assert_contents>
                    <has_line line="g1.uml_rec&#9;0&#9;2.5"/>
                </assert_contents>
            </output>
            <output name="nodes">
                <assert_contents>
                    <has_n_lines n="7"/>
                    <has_text text="$(C)&#9;$(D)&#9;duplication&#9;z1"/>
                </assert_contents>
            </output>
            <output name="report" ftype="html">
                <assert_contents>
                    <has_text text="face to face"/>
                </assert_contents>
            </output>
            <output name="figure" ftype="pdf">
                <assert_contents>
                    <has_size min="10000"/>
                </assert_contents>
            </output>
        </test>
        <!-- Without transfers the three programs agree -->
        <test expect_num_outputs="3">
            <param name="reconciliations" value="dl.notung.ntg,dl.ranger.txt,dl.eccetera.recPhyloXML,dl.eccetera.txt"/>
            <output name="pairs">
                <metadata name="column_names" value="@PAIR_COLUMNS@"/>
                <assert_contents>
                    <has_line_matching expression="1\tdl\S+\tdl\S+\t8\t0.0833\d+\t0\t0\t0\t0" n="6"/>
                </assert_contents>
            </output>
        </test>
        <!-- With transfers they do not. The workflow's test gives a collection, with a hostile name. -->
        <test expect_num_outputs="3">
            <param name="reconciliations" value="notung.OG0002,truth.OG0002"/>
            <param name="species" value="genome.nwk"/>
            <output name="pairs">
                <assert_contents>
                    <has_text text="1&#9;notung.OG0002&#9;truth.OG0002&#9;36&#9;0.07142857143&#9;4&#9;2&#9;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="reconciliations" value="dl.ranger.txt,notung.parsable.txt"/>
            <assert_stderr>
                <has_text text="notung.parsable.txt: this is NOTUNG's parsable summary"/>
                <not_has_text text=".dat"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

A reconciliation gives each ancestral gene a species and an event. This tool says how far apart the reconciliations of one gene family are, by the Path-Label Reconciliation (PLR) dissimilarity, and shows where they disagree. Trees with the same gene names are compared in every pair.

@FILES_HELP@

**Reading the result**

@SCORES_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
