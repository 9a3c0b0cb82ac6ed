<qgis version="3.22.0" styleCategories="Symbology|Labeling|Rendering" labelsEnabled="0" simplifyDrawingHints="0">
  <renderer-v2 type="RuleRenderer">
    <rules key="root">
      <rule key="0" filter='max("kmh_fwd", "kmh_back") &gt; 0 AND max("kmh_fwd", "kmh_back") &lt; 30' label="under 30 km/h" symbol="0"/>
      <rule key="1" filter='max("kmh_fwd", "kmh_back") &gt;= 30 AND max("kmh_fwd", "kmh_back") &lt; 50' label="30 to 50 km/h" symbol="1"/>
      <rule key="2" filter='max("kmh_fwd", "kmh_back") &gt;= 50 AND max("kmh_fwd", "kmh_back") &lt; 70' label="50 to 70 km/h" symbol="2"/>
      <rule key="3" filter='max("kmh_fwd", "kmh_back") &gt;= 70' label="70 km/h and more" symbol="3"/>
      <rule key="4" filter='max("kmh_fwd", "kmh_back") IS NULL' label="no speed: the default" symbol="4"/>
      <rule key="5" filter='max("kmh_fwd", "kmh_back") = 0' label="closed" symbol="5"/>
      <rule key="6" filter='"kmh_fwd" &gt; "kmh_back" * 1.25 AND @map_scale &lt; 15000' label="one-way, or quicker, as drawn" symbol="6"/>
      <rule key="7" filter='"kmh_back" &gt; "kmh_fwd" * 1.25 AND @map_scale &lt; 15000' label="the same, against the drawing" symbol="7"/>
    </rules>
    <symbols>
      <symbol type="line" name="0" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="154,160,166,255" type="QString"/>
            <Option name="line_width" value="0.3" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="line" name="1" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="77,157,224,255" type="QString"/>
            <Option name="line_width" value="0.5" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="line" name="2" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="240,160,35,255" type="QString"/>
            <Option name="line_width" value="0.7" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="line" name="3" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="198,47,47,255" type="QString"/>
            <Option name="line_width" value="0.9" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="line" name="4" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="27,138,90,255" type="QString"/>
            <Option name="line_width" value="0.8" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
            <Option name="line_style" value="dash" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="line" name="5" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="32,33,36,255" type="QString"/>
            <Option name="line_width" value="0.4" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
            <Option name="line_style" value="dot" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="line" name="6" alpha="1" clip_to_extent="1">
        <layer class="MarkerLine" enabled="1">
          <Option type="Map">
            <Option name="placement" value="centralpoint" type="QString"/>
            <Option name="rotate" value="1" type="QString"/>
          </Option>
          <symbol type="marker" name="@6@0" alpha="1" clip_to_extent="1">
            <layer class="SimpleMarker" enabled="1">
              <Option type="Map">
                <Option name="name" value="filled_arrowhead" type="QString"/>
                <Option name="color" value="32,33,36,255" type="QString"/>
                <Option name="size" value="2.2" type="QString"/>
                <Option name="outline_color" value="255,255,255,255" type="QString"/>
                <Option name="outline_width" value="0" type="QString"/>
                <Option name="outline_style" value="no" type="QString"/>
                <Option name="angle" value="0" type="QString"/>
                <Option name="offset" value="0.5,0" type="QString"/>
              </Option>
            </layer>
          </symbol>
        </layer>
      </symbol>
      <symbol type="line" name="7" alpha="1" clip_to_extent="1">
        <layer class="MarkerLine" enabled="1">
          <Option type="Map">
            <Option name="placement" value="centralpoint" type="QString"/>
            <Option name="rotate" value="1" type="QString"/>
          </Option>
          <symbol type="marker" name="@7@0" alpha="1" clip_to_extent="1">
            <layer class="SimpleMarker" enabled="1">
              <Option type="Map">
                <Option name="name" value="filled_arrowhead" type="QString"/>
                <Option name="color" value="32,33,36,255" type="QString"/>
                <Option name="size" value="2.2" type="QString"/>
                <Option name="outline_color" value="255,255,255,255" type="QString"/>
                <Option name="outline_width" value="0" type="QString"/>
                <Option name="outline_style" value="no" type="QString"/>
                <Option name="angle" value="180" type="QString"/>
                <Option name="offset" value="0.5,0" type="QString"/>
              </Option>
            </layer>
          </symbol>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
</qgis>
