<qgis version="3.22.0" styleCategories="Symbology|Labeling|Rendering" labelsEnabled="0" simplifyDrawingHints="0">
  <renderer-v2 type="categorizedSymbol" attr="coalesce(nullif(cause, ''), if(coalesce(left_out, '') = '', 'in time', 'left out'))" symbollevels="1">
    <categories>
      <category value="far" label="Late: far from a station" symbol="0" render="true"/>
      <category value="busy" label="Late: nearest engine busy" symbol="1" render="true"/>
      <category value="turnout" label="Late: long turnout" symbol="2" render="true"/>
      <category value="handling" label="Late: long call handling" symbol="3" render="true"/>
      <category value="slow" label="Late: slow trip" symbol="4" render="true"/>
      <category value="in time" label="Reached in time" symbol="5" render="true"/>
      <category value="left out" label="Does not count" symbol="6" render="true"/>
    </categories>
    <symbols>
      <symbol type="marker" name="0" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1" pass="2">
          <Option type="Map">
            <Option name="name" value="diamond" type="QString"/>
            <Option name="color" value="179,18,27,255" type="QString"/>
            <Option name="size" value="3" type="QString"/>
            <Option name="outline_style" value="no" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="marker" name="1" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1" pass="2">
          <Option type="Map">
            <Option name="name" value="diamond" type="QString"/>
            <Option name="color" value="240,144,42,255" type="QString"/>
            <Option name="size" value="3" type="QString"/>
            <Option name="outline_style" value="no" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="marker" name="2" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1" pass="2">
          <Option type="Map">
            <Option name="name" value="diamond" type="QString"/>
            <Option name="color" value="31,95,191,255" type="QString"/>
            <Option name="size" value="3" type="QString"/>
            <Option name="outline_style" value="no" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="marker" name="3" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1" pass="2">
          <Option type="Map">
            <Option name="name" value="diamond" type="QString"/>
            <Option name="color" value="127,182,224,255" type="QString"/>
            <Option name="size" value="3" type="QString"/>
            <Option name="outline_style" value="no" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="marker" name="4" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1" pass="2">
          <Option type="Map">
            <Option name="name" value="diamond" type="QString"/>
            <Option name="color" value="95,99,104,255" type="QString"/>
            <Option name="size" value="3" type="QString"/>
            <Option name="outline_style" value="no" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="marker" name="5" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1" pass="1">
          <Option type="Map">
            <Option name="name" value="circle" type="QString"/>
            <Option name="color" value="120,190,150,255" type="QString"/>
            <Option name="size" value="1.3" type="QString"/>
            <Option name="outline_style" value="no" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="marker" name="6" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1" pass="0">
          <Option type="Map">
            <Option name="name" value="circle" type="QString"/>
            <Option name="color" value="190,194,199,255" type="QString"/>
            <Option name="size" value="1.1" type="QString"/>
            <Option name="outline_style" value="no" type="QString"/>
          </Option>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
</qgis>
