<macros>
    <token name="@FILES_HELP@"><![CDATA[
**Which file to upload**

Upload files as the programs wrote them. For more than a few families, upload a zip or tar of the program's whole output folder. Its species tree is then found inside, and its logs are passed over.

========================================= ============================================================ ==============================================
Program                                   File                                                         Species tree to add
========================================= ============================================================ ==============================================
NOTUNG                                    ``.reconciled`` or ``.ntg``                                  none; for NHX output, the one it was given
RANGER-DTL                                the output, not its summary                                  none
ecceTERA                                  ``.recPhyloXML``                                             none; for its text output, ``speciesTree``
GeneRax                                   ``_reconciliated.xml``                                       none; for NHX, ``inferred_species_tree``
ALE                                       ``.uml_rec`` or ``.ml_rec``                                  none
AleRax                                    ``_sample_0.xml``                                            none; for ``.alerec``, as GeneRax
Treerecs, DeCoSTAR, Zombi                 RecPhyloXML                                                  the run's own, if the file lacks it
OrthoFinder                               a zip of the results folder                                  none
OMA, FastOMA                              the OrthoXML of its HOGs                                     none from OrthoXML 0.5 on
Ensembl, TreeBeST, PHYLDOG, ETE           NHX or phyloXML                                              the one the program used
DLCoal, DLCpar, SPIMAP, TreeFix           a zip with the ``.recon`` or ``.brecon`` and ``.tree`` files the ``.stree``, unless it is in the zip
Jane                                      its standard output                                          none
eMPRess                                   a zip with its CSV and both trees                            none
SimPhy, SaGePhy, GenPhyloData, AsymmeTree a zip of the run's folder                                    none
PrIME                                     the output of ``reconcile``                                  the one it was given
Others                                    RecPhyloXML, or NHX with tags S, D, H                        the one the program used, if the file lacks it
========================================= ============================================================ ==============================================

Click a result's name in the history to read its message. It says how many families were read of each run, and what was left out and why.
    ]]></token>
    <token name="@WHOLE_RUNS_FIELD@"><![CDATA[
- *Runs, one for each method*: a zip or a tar from each program. The method is named after the dataset. To give a single file that the menu lacks, set its datatype to nhx with its pencil icon; it is still read by its content.]]></token>
    <token name="@METHODS_FIELDS@"><![CDATA[
- *Runs, one for each method*: a zip, a tar or a single file from each program. The method is named after the dataset.
- *Collection with a dataset per family*: the other way to give a method, under "Method given as a collection". The two ways can be mixed.
- *Name of the method*: what the results call that collection.]]></token>
    <token name="@SPECIES_FIELDS@"><![CDATA[
- *Species tree*: the tree on which all runs are placed. Most programs' files hold it, and then none is needed. One that conflicts with a run's own tree is an error.
- *Further species trees*: each program's own copy of the tree, if they labelled its ancestors differently.]]></token>
    <token name="@READING_FIELDS@"><![CDATA[

Under "How to read the runs":

- *Table of new gene names*: old and new names in two columns, for when programs call the same genes differently.
- *Gene name pattern* and *Replacement*: rewrite all gene names by a rule. The pattern ``^{species}_`` with no replacement turns ``Human_g1`` into ``g1``.
- *Table of genes and species*: each gene's species, where neither the file nor the gene's name tells it.
- *Table of new species names*: old and new names in two columns, for when programs call the same species differently.
- *Match names exactly*: treat ``Red elk`` and ``red_elk`` as different names.
- *Common clades only*: if the runs' species trees conflict, measure in the clades that all of them have.
- *Input format*: for the rare file that two programs could have written; a message then asks for it.
- *Run that has this format*: the one dataset that this format applies to.]]></token>
    <token name="@FAMILIES_FIELD@"><![CDATA[
- *Only these families*: their names as the results give them, such as ``OG0002, OG0005``.]]></token>
    <token name="@MIN_SUPPORT_FIELD@"><![CDATA[
- *Least support of a listed event*: rarer events are counted, but not listed.]]></token>
    <token name="@PLAN_FIELDS@"><![CDATA[@PLANNING_FIELDS@
- *Also write the plan*: a table of which file was read as which family, and why.]]></token>
    <token name="@PLANNING_FIELDS@"><![CDATA[
- *Edited plan*: download a job's plan, change a file's family or method or set its role to ``left out``, and upload it. Choose the same runs again. Only what the plan lists is read.
- *Family pattern*: for methods that name their files differently; ``(OG\d+)`` finds ``OG0002`` in ``run1_OG0002_best.xml``.]]></token>
    <token name="@STRICT_FIELD@"><![CDATA[
- *Strict checks*: stop at a tree that is outside the PLR paper's model of duplications and losses.]]></token>
    <token name="@ALPHA_FIELDS@"><![CDATA[

Under "How to measure":

- *Alpha*: at 1 only the species of ancestral genes count, and at 0 only their events. The default is 1 divided by the number of species.
- *Distance between species*: the number of branches between them, or the sum of those branches' lengths.]]></token>
    <token name="@DIFFERING_GENES_FIELDS@"><![CDATA[
- *Common genes only*: compare trees whose genes differ, on the genes that they share.
- *Let a gene be in different species*: for when the genes' species were predicted too.]]></token>
    <token name="@MEASURING_FIELDS@"><![CDATA[@ALPHA_FIELDS@
- *Further measures*: the Robinson-Foulds distance (RF) and its two labelled forms (LRF, ELRF), as more columns.
- *Ignore the root*: compare unrooted trees in those further measures.
- *Merge consecutive duplications*: treat a series of duplications in one species as one node, so that their order does not count.
- *Normalise by*: what plr is divided by to give plr_norm.@DIFFERING_GENES_FIELDS@]]></token>
    <token name="@MEANS_FIELD@"><![CDATA[
- *Average over samples*: give one row for each family and pair of runs, instead of one for each pair of trees.]]></token>
    <token name="@DIGITS_FIELD@"><![CDATA[

Under "How to show the results":

- *Significant digits in tables*: how far fractions are written. Whole numbers are always written in full.]]></token>
    <token name="@WRITING_FIELDS@"><![CDATA[
- *Format to write*: RecPhyloXML holds everything and opens in viewers. The result's message says what another format cannot hold.
- *Leave the losses out*: write only the lineages that lead to a living gene.
- *Merge consecutive duplications*: write a series of duplications in one species as one node.
- *Also write the species tree*: a Newick file with the ancestors' labels, for formats that do not hold the tree.]]></token>
    <token name="@OUT_DIR_FIELD@"><![CDATA[
- *A dataset per family*: write a collection, instead of one dataset with all families.]]></token>
    <token name="@SCORES_HELP@"><![CDATA[
Each ancestral gene is matched with the common ancestor of its genes in the other tree.

- **d_path** adds up how many species branches lie between the two.
- **d_lbl** counts the ancestors with different events: speciation, duplication or transfer.
- **plr** is alpha × d_path + (1 − alpha) × d_lbl. It is 0 when the reconciliations agree.
- **plr_norm** divides it by an upper bound, to lie between 0 and 1. That bound is generous, so even unrelated reconciliations stay well below 1.
    ]]></token>
    <token name="@DOWNLOAD_HELP@">If the web page shows as source text, ask your admin to allow this tool's HTML, or download it. It comes as a zip: unpack that, and open the HTML file in your browser.</token>
    <token name="@REPORT_HELP@">The PDF figure opens in any Galaxy. @DOWNLOAD_HELP@</token>

    <!-- Each DOI stands in BibTeX, since Galaxy would look a bare one up on the internet. -->
    <xml name="citations">
        <citations>
            <citation type="bibtex">@misc{plr2024,
    author = {L{\'o}pez S{\'a}nchez, Alitzel and Ram{\'i}rez-Rafael, Jos{\'e} Antonio and Flores-Lamas, Alejandro and Hern{\'a}ndez-Rosales, Maribel and Lafond, Manuel},
    title = {The Path-Label Reconciliation (PLR) Dissimilarity Measure for Gene Trees},
    year = {2024},
    eprint = {2407.06367},
    archivePrefix = {arXiv},
    doi = {10.48550/arXiv.2407.06367}
}</citation>
            <yield/>
        </citations>
    </xml>
    <xml name="citations_with_rf">
        <expand macro="citations">
            <citation type="bibtex">@article{rf1981,
    author = {Robinson, D. F. and Foulds, L. R.},
    title = {Comparison of phylogenetic trees},
    journal = {Mathematical Biosciences},
    volume = {53},
    pages = {131--147},
    year = {1981},
    doi = {10.1016/0025-5564(81)90043-2}
}</citation>
            <citation type="bibtex">@article{lrf2022,
    author = {Briand, Samuel and Dessimoz, Christophe and El-Mabrouk, Nadia and Nevers, Yannis},
    title = {A linear time solution to the labeled Robinson-Foulds distance problem},
    journal = {Systematic Biology},
    volume = {71},
    pages = {1391--1403},
    year = {2022},
    doi = {10.1093/sysbio/syac028}
}</citation>
            <citation type="bibtex">@article{elrf2020,
    author = {Briand, Samuel and Dessimoz, Christophe and El-Mabrouk, Nadia and Lafond, Manuel and Lobinska, Gabriela},
    title = {A generalized Robinson-Foulds distance for labeled trees},
    journal = {BMC Genomics},
    volume = {21},
    number = {Suppl 10},
    year = {2020},
    doi = {10.1186/s12864-020-07011-0}
}</citation>
        </expand>
    </xml>
</macros>
