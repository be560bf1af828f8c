<tool id="plr_orthologs" name="PLR orthologs" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>paralogs and xenologs, with how sure each pair is</description>
    <macros>
        <import>macros.xml</import>
        <token name="@RUNS@">list($runs)</token>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr orthologs
@INPUTS@ @PLAN@ @FAMILIES@
@MEASURING_FOR_CONSENSUS@
#if 'pairs' in $tables
    --output '$pairs'
    #if $species_1 or $species_2
        --between '$escaped($species_1 or $species_2)' '$escaped($species_2 or $species_1)'
    #end if
#end if
#if 'groups' in $tables
    --groups '$groups'
    #if $at
        --at '$escaped($at)'
    #end if
#end if
@NAME_COLUMNS@
#for $name in str($tables).split(',')
    '$name' '$getVar($name)'
#end for
    ]]></command>
    <expand macro="environment" tool="plr_orthologs">
        <expand macro="digits_variable"/>
    </expand>
    <configfiles>
        <expand macro="sheet_and_names"/>
        <expand macro="column_names"/>
    </configfiles>
    <inputs>
        <expand macro="whole_runs"/>
        <param name="tables" type="select" multiple="true" optional="false" label="Tables to write">
            <option value="pairs" selected="true">Pairs of genes, with their relation</option>
            <option value="groups" selected="true">Groups: the living descendants of each ancestor's genes</option>
        </param>
        <param name="species_1" argument="--between" type="text" value="" optional="true" label="Only pairs between this species" help="A whole genome has millions of pairs.">
            <expand macro="as_typed"/>
        </param>
        <param name="species_2" argument="--between" type="text" value="" optional="true" label="And this species" help="By default, the same one.">
            <expand macro="as_typed"/>
        </param>
        <param argument="--at" type="text" value="" optional="true" label="Only groups of this ancestor" help="Its name in a page, a table or the program's own files.">
            <expand macro="as_typed"/>
        </param>
        <expand macro="species"/>
        <expand macro="family"/>
        <expand macro="measuring_for_consensus"/>
        <expand macro="reading">
            <expand macro="further_species"/>
            <expand macro="plan_fields"/>
        </expand>
        <expand macro="showing"/>
    </inputs>
    <outputs>
        <expand macro="table" name="pairs" label="pairs">
            <filter>'pairs' in tables</filter>
        </expand>
        <expand macro="table" name="groups" label="groups">
            <filter>'groups' in tables</filter>
        </expand>
        <expand macro="plan"/>
    </outputs>
    <tests>
        <!-- The paper's Figure 1: a and b part by a speciation in one tree, and by a duplication in the other -->
        <test expect_num_outputs="2">
            <param name="runs" value="g1.uml_rec,g2.generax.nhx" ftype="nhx"/>
            <param name="tables" value="pairs,groups"/>
            <param name="species_1" value="A"/>
            <param name="species_2" value="B"/>
            <param name="at" value="z0"/>
            <param name="species" value="paper.nwk"/>
            <section name="reading">
                <param name="further_species" value="paper.nwk"/>
            </section>
            <output name="pairs">
                <metadata name="column_names" value="family,gene_1,gene_2,species_1,species_2,relation,orthologs,paralogs,xenologs"/>
                <assert_contents>
                    <has_n_lines n="2"/>
                    <has_line_matching expression=".*\tA_1\tB_1\tA\tB\t\w+\t0.5\t0.5\t0"/>
                </assert_contents>
            </output>
            <output name="groups">
                <assert_contents>
                    <has_text text="&#9;z0&#9;"/>
                    <not_has_text text="&#9;z2&#9;"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--labels-from"/>
            </assert_command>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Says of each pair of genes in a family whether they are orthologs, paralogs or xenologs, and how many of the reconciliations agree. Two genes are xenologs if a transfer moved either of them since their common ancestor. Otherwise they are orthologs if that ancestor is a speciation, and paralogs if it is a duplication.

It also gives each ancestor's genes, as groups of the living genes that descend from them without a transfer.

**Example**

Choose ``NOTUNG.zip``, ``RANGER-DTL.zip`` and ``ecceTERA.zip`` as the runs, and write ``Ecoli`` and ``Senterica`` as the two species. A pair that two of the three programs call orthologs has 0.666667 in the column orthologs.

**Reading the result**

In the table of pairs, **orthologs**, **paralogs** and **xenologs** are the shares of the reconciliations for each relation, and **relation** is the commonest. Each method has the same weight, split evenly among its samples. The groups are those of the consensus, and **support** is the share of the reconciliations that have just that group.

@FILES_HELP@

**The fields**
@WHOLE_RUNS_FIELD@
- *Tables to write*: each gives a dataset of its own.
- *Only pairs between this species* and *And this species*: two living species. With one, the pairs within it are kept.
- *Only groups of this ancestor*: by default, every ancestor's groups are written.@SPECIES_FIELDS@@FAMILIES_FIELD@@ALPHA_FIELDS@@DIFFERING_GENES_FIELDS@@READING_FIELDS@@PLAN_FIELDS@@DIGITS_FIELD@
    ]]></help>
    <expand macro="citations"/>
</tool>
