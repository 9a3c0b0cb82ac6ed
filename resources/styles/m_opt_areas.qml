<qgis version="3.22.0" styleCategories="Symbology|Labeling|Rendering" labelsEnabled="0" simplifyDrawingHints="0">
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol type="fill" name="0" alpha="1" clip_to_extent="1">
        <layer class="SimpleFill" enabled="1">
          <Option type="Map">
            <Option name="color" value="31,95,191,70" type="QString"/>
            <Option name="outline_color" value="31,95,191,255" type="QString"/>
            <Option name="outline_width" value="0.4" type="QString"/>
            <Option name="outline_style" value="solid" type="QString"/>
            <Option name="joinstyle" value="round" type="QString"/>
          </Option>
        </layer>
        <layer class="CentroidFill" enabled="1">
          <Option type="Map">
            <Option name="point_on_all_parts" value="0" type="QString"/>
          </Option>
          <symbol type="marker" name="@0@1" alpha="1" clip_to_extent="1">
            <layer class="SimpleMarker" enabled="1">
              <Option type="Map">
                <Option name="name" value="circle" type="QString"/>
                <Option name="color" value="31,95,191,0" type="QString"/>
                <Option name="size" value="6.4" type="QString"/>
                <Option name="outline_color" value="31,95,191,255" type="QString"/>
                <Option name="outline_width" value="0.4" type="QString"/>
                <Option name="outline_style" value="solid" type="QString"/>
              </Option>
            </layer>
          </symbol>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
</qgis>
