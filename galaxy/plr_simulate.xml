<tool id="plr_simulate" name="PLR simulate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>random reconciliations of one set of genes</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="preamble"/>
    <command detect_errors="exit_code"><![CDATA[
plr simulate
#if $tree.source == 'given'
    --species '$tree.species' --names '$names'
#else
    --species-count '$tree.species_count'
#end if
--max-genes '$max_genes' --count '$count' --decay '$decay' --speciation-chance '$speciation_chance' --seed '$seed'
@WRITING@
--output '$output' @NAME_COLUMNS@ @WRITTEN_TABLE@
    ]]></command>
    <expand macro="environment" tool="plr_simulate"/>
    <configfiles>
        <expand macro="names" datasets="[$tree.species] if $tree.source == 'given' else []"/>
        <expand macro="column_names"/>
    </configfiles>
    <inputs>
        <conditional name="tree">
            <param name="source" type="select" label="Source of the species tree">
                <option value="yule" selected="true">Draw one from the Yule model</option>
                <option value="given">From the history</option>
            </param>
            <when value="yule">
                <param argument="--species-count" type="integer" value="10" min="2" max="10000" label="Number of species"/>
            </when>
            <when value="given">
                <expand macro="species" optional="false" help="Newick, NHX, phyloXML, NEXUS or NeXML."/>
            </when>
        </conditional>
        <param argument="--max-genes" type="integer" value="5" min="1" max="1000" label="Most genes in a species"/>
        <param argument="--count" type="integer" value="10" min="1" max="10000" label="Number of reconciliations"/>
        <param argument="--decay" type="float" value="0.7" min="0" max="20" label="Decay with species distance" help="Genes d branches apart are joined with weight exp(−decay × d)."/>
        <param argument="--speciation-chance" type="float" value="0.5" min="0" max="1" label="Chance of a speciation" help="At a node that can be one."/>
        <param argument="--seed" type="integer" value="1" min="0" label="Random seed"/>
        <expand macro="writing"/>
    </inputs>
    <outputs>
        <expand macro="written" title="${tool.name} with seed ${seed}"/>
    </outputs>
    <tests>
        <!-- Three trees of twelve genes have 33 inner nodes -->
        <test expect_num_outputs="1">
            <conditional name="tree">
                <param name="source" value="given"/>
                <param name="species" value="species.nwk"/>
            </conditional>
            <param name="max_genes" value="1"/>
            <param name="count" value="3"/>
            <param name="speciation_chance" value="0"/>
            <param name="to" value="ranger"/>
            <output name="output" ftype="txt">
                <assert_contents>
                    <has_text text="Duplication, Mapping" n="33"/>
                </assert_contents>
            </output>
        </test>
        <!-- Three trees make three pairs -->
        <test expect_num_outputs="1">
            <conditional name="tree">
                <param name="source" value="yule"/>
                <param name="species_count" value="4"/>
            </conditional>
            <param name="count" value="3"/>
            <param name="decay" value="1.5"/>
            <param name="seed" value="7"/>
            <param name="to" value="parle"/>
            <output name="output" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="4"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--decay '1.5'"/>
                <has_text text="--seed '7'"/>
            </assert_command>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Draws random reconciliations of the same genes, as the PLR paper does: genes are joined two at a time, more often the closer their species. This is not a model of gene family evolution.

**Example**

Give your own species tree, ask for 10 reconciliations, and give the result to PLR compare. Its 45 distances show how far apart unrelated reconciliations are on that tree, which is a scale for the distances between programs.

**The fields**

- *Source of the species tree*: a random tree, or your own.
- *Number of species*: the size of the random tree.
- *Species tree*: your own tree.
- *Most genes in a species*: each species gets between one gene and this many.
- *Number of reconciliations*: all have the same genes.
- *Decay with species distance*: the higher it is, the more the gene trees resemble the species tree.
- *Chance of a speciation*: at 0, every ancestral gene is a duplication.
- *Random seed*: the same seed gives the same result.@WRITING_FIELDS@
    ]]></help>
    <expand macro="citations"/>
</tool>
