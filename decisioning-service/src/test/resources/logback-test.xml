<configuration>
  <!-- The tests feed POI damaged workbooks on purpose, and it logs each one. -->
  <root level="off"/>
</configuration>
