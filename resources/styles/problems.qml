<qgis version="3.22.0" styleCategories="Symbology|Labeling|Rendering" labelsEnabled="1" simplifyDrawingHints="0">
  <renderer-v2 type="categorizedSymbol" attr="kind">
    <categories>
      <category value="island" label="island" symbol="0" render="true"/>
      <category value="near miss" label="near miss" symbol="1" render="true"/>
      <category value="crossing" label="crossing" symbol="2" render="true"/>
      <category value="one-way trap" label="one-way trap" symbol="3" render="true"/>
    </categories>
    <symbols>
      <symbol type="marker" name="0" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option name="name" value="circle" type="QString"/>
            <Option name="color" value="161,63,165,255" type="QString"/>
            <Option name="size" value="3.4" type="QString"/>
            <Option name="outline_color" value="255,255,255,255" type="QString"/>
            <Option name="outline_width" value="0.4" type="QString"/>
            <Option name="outline_style" value="solid" type="QString"/>
          </Option>
          <data_defined_properties>
            <Option type="Map">
              <Option name="type" value="collection" type="QString"/>
              <Option name="properties" type="Map">
                <Option name="size" type="Map">
                  <Option name="active" value="true" type="bool"/>
                  <Option name="expression" value='if("rank" &lt;= 10, 4.4, 2.4)' type="QString"/>
                  <Option name="type" value="3" type="int"/>
                </Option>
              </Option>
            </Option>
          </data_defined_properties>
        </layer>
      </symbol>
      <symbol type="marker" name="1" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option name="name" value="diamond" type="QString"/>
            <Option name="color" value="198,47,47,255" type="QString"/>
            <Option name="size" value="3.4" type="QString"/>
            <Option name="outline_color" value="255,255,255,255" type="QString"/>
            <Option name="outline_width" value="0.4" type="QString"/>
            <Option name="outline_style" value="solid" type="QString"/>
          </Option>
          <data_defined_properties>
            <Option type="Map">
              <Option name="type" value="collection" type="QString"/>
              <Option name="properties" type="Map">
                <Option name="size" type="Map">
                  <Option name="active" value="true" type="bool"/>
                  <Option name="expression" value='if("rank" &lt;= 10, 4.4, 2.4)' type="QString"/>
                  <Option name="type" value="3" type="int"/>
                </Option>
              </Option>
            </Option>
          </data_defined_properties>
        </layer>
      </symbol>
      <symbol type="marker" name="2" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option name="name" value="cross_fill" type="QString"/>
            <Option name="color" value="240,100,35,255" type="QString"/>
            <Option name="size" value="3.4" type="QString"/>
            <Option name="outline_color" value="255,255,255,255" type="QString"/>
            <Option name="outline_width" value="0.4" type="QString"/>
            <Option name="outline_style" value="solid" type="QString"/>
          </Option>
          <data_defined_properties>
            <Option type="Map">
              <Option name="type" value="collection" type="QString"/>
              <Option name="properties" type="Map">
                <Option name="size" type="Map">
                  <Option name="active" value="true" type="bool"/>
                  <Option name="expression" value='if("rank" &lt;= 10, 4.4, 2.4)' type="QString"/>
                  <Option name="type" value="3" type="int"/>
                </Option>
              </Option>
            </Option>
          </data_defined_properties>
        </layer>
      </symbol>
      <symbol type="marker" name="3" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option name="name" value="triangle" type="QString"/>
            <Option name="color" value="31,95,191,255" type="QString"/>
            <Option name="size" value="3.4" type="QString"/>
            <Option name="outline_color" value="255,255,255,255" type="QString"/>
            <Option name="outline_width" value="0.4" type="QString"/>
            <Option name="outline_style" value="solid" type="QString"/>
          </Option>
          <data_defined_properties>
            <Option type="Map">
              <Option name="type" value="collection" type="QString"/>
              <Option name="properties" type="Map">
                <Option name="size" type="Map">
                  <Option name="active" value="true" type="bool"/>
                  <Option name="expression" value='if("rank" &lt;= 10, 4.4, 2.4)' type="QString"/>
                  <Option name="type" value="3" type="int"/>
                </Option>
              </Option>
            </Option>
          </data_defined_properties>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <labeling type="simple">
    <settings>
      <text-style fieldName='if("rank" &lt;= 10, "rank", NULL)' isExpression="1" allowHtml="0" fontSize="9" fontSizeUnit="Point" fontWeight="75" textColor="32,33,36,255" textOpacity="1" multilineHeight="1">
        <text-buffer bufferDraw="1" bufferSize="1" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.9" bufferJoinStyle="128"/>
      </text-style>
      <placement placement="0" dist="3" distUnits="MM" priority="10" centroidInside="1"/>
      <rendering drawLabels="1" obstacle="1" obstacleFactor="2"/>
    </settings>
  </labeling>
</qgis>
