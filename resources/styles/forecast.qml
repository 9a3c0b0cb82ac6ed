<qgis version="3.22.0" styleCategories="Symbology|Labeling|Rendering" labelsEnabled="0" simplifyDrawingHints="0">
  <renderer-v2 type="RuleRenderer">
    <rules key="root">
      <rule key="0" filter='to_int("met") = 0' label="Not met" symbol="0"/>
      <rule key="1" filter='"met" IS NULL AND "share" IS NOT NULL' label="Too close to call" symbol="1"/>
      <rule key="2" filter='to_int("met") = 1' label="Met" symbol="2"/>
    </rules>
    <symbols>
      <symbol type="fill" name="0" alpha="1" clip_to_extent="1">
        <layer class="SimpleFill" enabled="1" pass="2">
          <Option type="Map">
            <Option name="color" value="222,105,96,255" type="QString"/>
            <Option name="outline_color" value="120,10,15,255" type="QString"/>
            <Option name="outline_width" value="0.6" type="QString"/>
            <Option name="joinstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="fill" name="1" alpha="1" clip_to_extent="1">
        <layer class="SimpleFill" enabled="1" pass="1">
          <Option type="Map">
            <Option name="color" value="252,235,190,255" type="QString"/>
            <Option name="outline_color" value="95,99,104,255" type="QString"/>
            <Option name="outline_width" value="0.3" type="QString"/>
            <Option name="joinstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="fill" name="2" alpha="1" clip_to_extent="1">
        <layer class="SimpleFill" enabled="1" pass="0">
          <Option type="Map">
            <Option name="color" value="190,216,236,255" type="QString"/>
            <Option name="outline_color" value="95,99,104,255" type="QString"/>
            <Option name="outline_width" value="0.3" type="QString"/>
            <Option name="joinstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <layerOpacity>0.6</layerOpacity>
</qgis>
