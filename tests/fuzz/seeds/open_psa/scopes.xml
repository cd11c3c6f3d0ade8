<!DOCTYPE opsa-mef SYSTEM "mef.dtd"><!-- Made up. -->
<opsa-mef xmlns:x="urn:x" x:note="a"><define-event-tree name="e"/>
<define-fault-tree name="t"><attributes><attribute name="a" value="&amp;"/></attributes>
<define-parameter name="p" role="private" unit="hours"><max><abs><neg><bool value="1"/></neg></abs>
<sqrt><exp><log><log10><mul><int value="9"/><add><int value="1"/><int value="1"/></add></mul></log10></log></exp></sqrt></max></define-parameter>
<define-component name="c"><define-gate name="g" role="private"><label><![CDATA[<b>]]></label>
<nand><event name="a" type="basic-event"/><nor><gate name="g/1"/></nor>
<xor><event name="a"/><event name="a"/></xor><atleast min="0"><event name="a"/></atleast>
<cardinality min="0" max="0"><event name="a"/></cardinality></nand></define-gate>
<define-gate name="g/1"><event name="a"/></define-gate>
<define-basic-event name="a"><min><float value="1"/><sub><parameter name="p"/><int value="1"/></sub></min></define-basic-event>
</define-component></define-fault-tree></opsa-mef>
