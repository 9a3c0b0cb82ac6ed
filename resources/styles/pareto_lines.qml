<qgis version="3.22.0" styleCategories="Symbology|Labeling|Rendering" labelsEnabled="1" simplifyDrawingHints="0">
  <renderer-v2 type="graduatedSymbol" attr="along" graduatedMethod="GraduatedColor">
    <ranges>
      <range lower="0.0" upper="0.2" label="Near the least mean" symbol="0" render="true"/>
      <range lower="0.2" upper="0.4" label="Favours the mean" symbol="1" render="true"/>
      <range lower="0.4" upper="0.6" label="Half way" symbol="2" render="true"/>
      <range lower="0.6" upper="0.8" label="Favours the worst" symbol="3" render="true"/>
      <range lower="0.8" upper="1.0" label="Near the least worst" symbol="4" render="true"/>
    </ranges>
    <symbols>
      <symbol type="line" name="0" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="31,95,191,255" type="QString"/>
            <Option name="line_width" value="1.6" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
            <Option name="joinstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="line" name="1" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="96,79,178,255" type="QString"/>
            <Option name="line_width" value="1.6" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
            <Option name="joinstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="line" name="2" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="161,63,165,255" type="QString"/>
            <Option name="line_width" value="1.6" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
            <Option name="joinstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="line" name="3" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="200,82,100,255" type="QString"/>
            <Option name="line_width" value="1.6" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
            <Option name="joinstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="line" name="4" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option name="line_color" value="240,100,35,255" type="QString"/>
            <Option name="line_width" value="1.6" type="QString"/>
            <Option name="capstyle" value="round" type="QString"/>
            <Option name="joinstyle" value="round" type="QString"/>
          </Option>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <labeling type="simple">
    <settings>
      <text-style fieldName="step"/>
      <placement/>
      <rendering drawLabels="0" obstacle="1" obstacleFactor="2" obstacleType="1"/>
    </settings>
  </labeling>
</qgis>
