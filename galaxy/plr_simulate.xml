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
    --species-count $tree.species_count
#end if
--max-genes $max_genes --count $count --decay $decay --speciation-chance $speciation_chance --seed $seed
@WRITING@
    ]]></command>
    <configfiles>
        <configfile name="names"><![CDATA[#import json
${json.dumps({str($tree.species): $tree.species.element_identifier} if $tree.source == 'given' else {})}]]></configfile>
    </configfiles>
    <inputs>
        <conditional name="tree">
            <param name="source" type="select" label="Species tree">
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
        <param argument="--speciation-chance" type="float" value="0.5" min="0" max="1" label="Chance that a node which can be a speciation is one"/>
        <param argument="--seed" type="integer" value="1" min="0" label="Random seed"/>
        <expand macro="writing"/>
    </inputs>
    <outputs>
        <expand macro="written"/>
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
    </tests>
    <help><![CDATA[
**What it does**

Draws random reconciliations of the same genes, as the PLR paper does: genes are joined two at a time, more often the closer their species. Give the result to PLR compare to see how far apart unrelated reconciliations are. This is not a model of gene family evolution.
    ]]></help>
    <expand macro="citations"/>
</tool>
