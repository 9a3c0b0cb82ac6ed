<qgis version="3.22.0" styleCategories="Symbology|Labeling|Rendering" labelsEnabled="1" simplifyDrawingHints="0">
  <renderer-v2 type="categorizedSymbol" attr="role">
    <categories>
      <category value="median" label="median: least mean" symbol="0" render="true"/>
      <category value="balanced" label="balanced" symbol="1" render="true"/>
      <category value="center" label="center: least worst" symbol="2" render="true"/>
      <category value="limit" label="limit: least mean within the limit" symbol="3" render="true"/>
    </categories>
    <symbols>
      <symbol type="marker" name="0" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option name="name" value="circle" type="QString"/>
            <Option name="color" value="31,95,191,255" type="QString"/>
            <Option name="size" value="4.4" type="QString"/>
            <Option name="outline_color" value="255,255,255,255" type="QString"/>
            <Option name="outline_width" value="0.4" type="QString"/>
            <Option name="outline_style" value="solid" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="marker" name="1" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option name="name" value="diamond" type="QString"/>
            <Option name="color" value="161,63,165,255" type="QString"/>
            <Option name="size" value="4.6" type="QString"/>
            <Option name="outline_color" value="255,255,255,255" type="QString"/>
            <Option name="outline_width" value="0.4" type="QString"/>
            <Option name="outline_style" value="solid" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="marker" name="2" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option name="name" value="square" type="QString"/>
            <Option name="color" value="240,100,35,255" type="QString"/>
            <Option name="size" value="3" type="QString"/>
            <Option name="outline_color" value="255,255,255,255" type="QString"/>
            <Option name="outline_width" value="0.4" type="QString"/>
            <Option name="outline_style" value="solid" type="QString"/>
          </Option>
        </layer>
      </symbol>
      <symbol type="marker" name="3" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option name="name" value="triangle" type="QString"/>
            <Option name="color" value="27,138,90,255" type="QString"/>
            <Option name="size" value="3.6" type="QString"/>
            <Option name="outline_color" value="255,255,255,255" type="QString"/>
            <Option name="outline_width" value="0.4" type="QString"/>
            <Option name="outline_style" value="solid" type="QString"/>
          </Option>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <labeling type="simple">
    <settings calloutType="simple">
      <text-style fieldName="&quot;role&quot;" isExpression="1" fontSize="9" fontSizeUnit="Point" fontWeight="75" textColor="32,33,36,255" textOpacity="1" multilineHeight="1">
        <text-buffer bufferDraw="1" bufferSize="1" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.9" bufferJoinStyle="128"/>
      </text-style>
      <placement placement="0" dist="6" distUnits="MM" priority="10"/>
      <rendering drawLabels="1" obstacle="1" obstacleFactor="2"/>
      <callout type="simple">
        <Option type="Map">
          <Option name="enabled" value="1" type="QString"/>
          <Option name="minLength" value="2" type="QString"/>
        </Option>
      </callout>
    </settings>
  </labeling>
</qgis>
