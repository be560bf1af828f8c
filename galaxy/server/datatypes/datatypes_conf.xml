<!-- List this file before Galaxy's own, or the sniffer of plain XML answers first. -->
<datatypes>
    <registration>
        <datatype extension="recphyloxml" type="plr_datatypes:RecPhyloXml" mimetype="application/xml" display_in_upload="true" description="Gene trees reconciled with a species tree."/>
    </registration>
    <sniffers>
        <sniffer type="plr_datatypes:RecPhyloXml"/>
    </sniffers>
</datatypes>
