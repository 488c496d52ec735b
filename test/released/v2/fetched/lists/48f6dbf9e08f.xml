<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">
<eventParameters publicID="smi:local/answer">
<event publicID="smi:local/event/ev0">
      <origin publicID="smi:local/origin/ev0">
        <time><value>2020-03-14T09:26:53.580Z</value></time>
        <latitude><value>49.6</value></latitude><longitude><value>146.8</value></longitude>
        <depth><value>560000</value></depth>
      </origin>
      <magnitude publicID="smi:local/magnitude/ev0">
        <mag><value>6.6</value></mag>
      </magnitude>
    </event>
</eventParameters>
</q:quakeml>
