<tool id="plr_compare" name="PLR compare" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>gene tree reconciliations, and show where they disagree</description>
    <macros>
        <import>macros.xml</import>
        <token name="@RUNS@">list($reconciliations)</token>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr compare
@INPUTS@ @PLAN@ @FAMILIES@ $reading.strict
@MEASURING@ $means
--output '$pairs' --report '$report' --figure figure.pdf
#if 'matrix' in $extra
    --matrix '$matrix' --matrix-of '$showing.matrix_of'
#end if
#if 'nodes' in $extra
    --nodes '$nodes'
#end if
#if 'json' in $extra
    --json '$as_json'
#end if
#if $showing.detail_a or $showing.detail_b
    --detail '$escaped($showing.detail_a or "")' '$escaped($showing.detail_b or "")'
#end if
@NAME_COLUMNS@ pairs '$pairs'
#if 'matrix' in $extra
    matrix '$matrix'
#end if
#if 'nodes' in $extra
    nodes '$nodes'
#end if
    ]]></command>
    <expand macro="environment" tool="plr_compare">
        <expand macro="digits_variable"/>
    </expand>
    <configfiles>
        <expand macro="sheet_and_names"/>
        <expand macro="column_names"/>
    </configfiles>
    <inputs>
        <expand macro="reconciliations"/>
        <expand macro="species"/>
        <expand macro="further_species"/>
        <expand macro="family"/>
        <expand macro="means"/>
        <param name="extra" type="select" multiple="true" optional="true" display="checkboxes" label="Further outputs">
            <option value="matrix">A square matrix</option>
            <option value="nodes">The cost of each gene node</option>
            <option value="json">Options, runs and pairs as JSON</option>
        </param>
        <expand macro="measuring"/>
        <expand macro="reading">
            <expand macro="plan_fields"/>
            <expand macro="strict"/>
        </expand>
        <expand macro="showing">
            <param argument="--matrix-of" type="select" label="Column in the matrix" help="Choose RF, LRF or ELRF under the further measures too.">
                <option value="plr" selected="true">plr</option>
                <option value="plr_norm">plr_norm</option>
                <option value="d_path">d_path</option>
                <option value="d_lbl">d_lbl</option>
                <option value="rf">rf</option>
                <option value="lrf">lrf</option>
                <option value="elrf">elrf</option>
            </param>
            <param name="detail_a" argument="--detail" type="text" value="" optional="true" label="Tree to show in detail" help="Its name in column a or b of the table of distances. For a family, use “Only these families”.">
                <expand macro="as_typed"/>
            </param>
            <param name="detail_b" argument="--detail" type="text" value="" optional="true" label="Tree to set against it">
                <expand macro="as_typed"/>
            </param>
        </expand>
    </inputs>
    <outputs>
        <expand macro="table" name="pairs" label="distances"/>
        <expand macro="report_and_figure"/>
        <expand macro="table" name="matrix" label="matrix">
            <filter>extra and 'matrix' in extra</filter>
        </expand>
        <expand macro="table" name="nodes" label="nodes">
            <filter>extra and 'nodes' in extra</filter>
        </expand>
        <data name="as_json" format="json" label="${tool.name} on ${on_string}: JSON">
            <filter>extra and 'json' in extra</filter>
        </data>
        <expand macro="plan"/>
    </outputs>
    <tests>
        <!-- The paper's Figure 1, as ALE and as GeneRax would write it -->
        <test expect_num_outputs="6">
            <param name="reconciliations" value="g1.uml_rec,g2.generax.nhx"/>
            <param name="species" value="paper.nwk"/>
            <param name="extra" value="matrix,nodes,json"/>
            <section name="measuring">
                <param name="alpha" value="1/2"/>
                <param name="measures" value="rf,lrf"/>
            </section>
            <section name="reading">
                <param name="rename_pattern" value="^({species})_1$|['&quot;`]"/>
                <param name="rename_replacement" value="$(\1)"/>
                <param name="strict" value="true"/>
            </section>
            <section name="showing">
                <param name="matrix_of" value="d_lbl"/>
            </section>
            <output name="pairs" ftype="tabular">
                <metadata name="column_names" value="family,a,b,genes,alpha,d_path,d_lbl,plr,plr_norm,rf,rf_norm,lrf,lrf_norm"/>
                <assert_contents>
                    <has_line line="1&#9;g1.uml_rec&#9;g2.generax.nhx&#9;4&#9;0.5&#9;1&#9;4&#9;2.5&#9;0.5&#9;2&#9;0.5&#9;3&#9;0.6"/>
                </assert_contents>
            </output>
            <output name="matrix">
                <assert_contents>
                    <has_line line="g1.uml_rec&#9;0&#9;4"/>
                </assert_contents>
            </output>
            <output name="nodes">
                <assert_contents>
                    <has_n_lines n="7"/>
                    <has_text text="$(C)&#9;$(D)&#9;duplication&#9;z1"/>
                </assert_contents>
            </output>
            <output name="as_json" ftype="json">
                <assert_contents>
                    <has_text text="&quot;plr&quot;: 2.5"/>
                </assert_contents>
            </output>
            <output name="report" ftype="html">
                <assert_contents>
                    <has_text text="g2.generax.nhx"/>
                </assert_contents>
            </output>
            <output name="figure" ftype="pdf">
                <assert_contents>
                    <has_size min="10000"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--strict"/>
            </assert_command>
        </test>
        <!-- The same figure, from a file whose genes, species and labels all need help. parle prints 0.2778. -->
        <test expect_num_outputs="4">
            <param name="reconciliations" value="g1.uml_rec,g2.other-names.nhx"/>
            <param name="species" value="paper.nwk"/>
            <param name="further_species" value="paper.other-labels.nwk"/>
            <param name="extra" value="nodes"/>
            <section name="measuring">
                <param name="alpha" value="0.5"/>
                <param name="normalize" value="parle"/>
                <param name="measures" value="elrf"/>
            </section>
            <section name="reading">
                <param name="rename" value="new-gene-names.tsv"/>
                <param name="gene_map" value="gene-map.tsv"/>
                <param name="rename_species" value="new-species-names.tsv"/>
                <param name="exact_names" value="true"/>
                <param name="input_format" value="generax"/>
                <param name="format_of" value="g2.other-names.nhx"/>
            </section>
            <section name="showing">
                <param name="digits" value="4"/>
            </section>
            <output name="pairs">
                <metadata name="column_names" value="family,a,b,genes,alpha,d_path,d_lbl,plr,plr_norm,elrf,elrf_norm"/>
                <assert_contents>
                    <has_text text="&#9;4&#9;0.5&#9;1&#9;4&#9;2.5&#9;0.2778&#9;"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--exact-names"/>
                <has_text text="--rename-species"/>
            </assert_command>
        </test>
        <!-- Without transfers the three programs agree -->
        <test expect_num_outputs="3">
            <param name="reconciliations" value="dl.notung.ntg,dl.ranger.txt,dl.eccetera.recPhyloXML,dl.eccetera.txt"/>
            <section name="measuring">
                <param name="unrooted" value="true"/>
                <param name="ldr" value="true"/>
                <param name="shared_genes" value="true"/>
                <param name="allow_leaf_mismatch" value="true"/>
                <param name="normalize" value="max"/>
            </section>
            <section name="reading">
                <param name="common_clades" value="true"/>
            </section>
            <output name="pairs">
                <metadata name="column_names" value="family,a,b,genes,alpha,d_path,d_lbl,plr,plr_norm"/>
                <assert_contents>
                    <has_line_matching expression="\S+\tdl\S+\tdl\S+\t8\t0.0833333\t0\t0\t0\t0" n="6"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--unrooted"/>
                <has_text text="--ldr"/>
                <has_text text="--shared-genes"/>
                <has_text text="--allow-leaf-mismatch"/>
                <has_text text="--common-clades"/>
            </assert_command>
        </test>
        <!-- With transfers they do not -->
        <test expect_num_outputs="3">
            <param name="reconciliations" value="NOTUNG.zip,RANGER-DTL.zip"/>
            <param name="family" value="OG0002, OG0003"/>
            <param name="means" value="true"/>
            <section name="showing">
                <param name="detail_a" value="NOTUNG"/>
                <param name="detail_b" value="RANGER-DTL"/>
            </section>
            <output name="pairs">
                <assert_contents>
                    <has_n_lines n="3"/>
                    <has_text text="OG0002&#9;NOTUNG&#9;RANGER-DTL&#9;36&#9;0.0714286&#9;6&#9;8&#9;7.85714&#9;"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--detail"/>
            </assert_command>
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

A reconciliation gives each ancestral gene a species and an event. This tool says how far apart the reconciliations of a gene family are, by the Path-Label Reconciliation (PLR) dissimilarity, and shows where they disagree. Trees of one family are compared in every pair. For whole runs, start with PLR study.

**Example**

Choose NOTUNG's and RANGER-DTL's files for one family of 36 genes on 14 species, and run the tool with no other field set. The table of distances has one row:

====== ====== ===== ========= ====== ===== =======
a      b      genes alpha     d_path d_lbl plr
====== ====== ===== ========= ====== ===== =======
NOTUNG RANGER 36    0.0714286 6      8     7.85714
====== ====== ===== ========= ====== ===== =======

So PLR is 6 × 1/14 + 8 × 13/14. The report says which ancestral genes these costs come from.

**Reading the result**

@SCORES_HELP@

@REPORT_HELP@

@FILES_HELP@

**The fields**

- *Reconciliations*: two or more files or archives, a collection, or one dataset with several trees.@SPECIES_FIELDS@@FAMILIES_FIELD@@MEANS_FIELD@
- *Further outputs*: a square matrix for clustering, the share of each gene node in the distance, or everything as JSON.@MEASURING_FIELDS@@READING_FIELDS@@PLAN_FIELDS@@STRICT_FIELD@@DIGITS_FIELD@
- *Column in the matrix*: which column of the table of distances fills the matrix.
- *Tree to show in detail* and *Tree to set against it*: the pair that the report draws, when there are too many to draw all.
    ]]></help>
    <expand macro="citations_with_rf"/>
</tool>
