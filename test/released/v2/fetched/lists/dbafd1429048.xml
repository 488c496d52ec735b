<?xml version="1.0" encoding="UTF-8"?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.1" xmlns:iris="http://www.fdsn.org/xml/station/1/iris" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<Source>Test centre</Source><Created>2026-01-01T00:00:00Z</Created>
<Network code="XX">
<Station code="S001" startDate="2000-01-01T00:00:00Z">
<Latitude>41.0897</Latitude><Longitude>-118.88</Longitude><Elevation>2135</Elevation><Site><Name>Synthetic</Name></Site>
<Channel code="BHZ" locationCode="" startDate="2000-01-01T00:00:00Z">
<Latitude>41.0897</Latitude><Longitude>-118.88</Longitude><Elevation>2135</Elevation><Depth>0</Depth><Azimuth>0</Azimuth><Dip>-90</Dip><SampleRate>40</SampleRate>
<Sensor><Description>Broadband, 120 s</Description></Sensor>
<Response>
  <InstrumentSensitivity><Value>600000000.5010185</Value><Frequency>5</Frequency><InputUnits><Name>m/s</Name></InputUnits><OutputUnits><Name>count</Name></OutputUnits></InstrumentSensitivity>
  
</Response>
</Channel>
</Station>
<Station code="S002" startDate="2000-01-01T00:00:00Z">
<Latitude>39.648</Latitude><Longitude>-114.2375</Longitude><Elevation>1939</Elevation><Site><Name>Synthetic</Name></Site>
<Channel code="BHZ" locationCode="" startDate="2000-01-01T00:00:00Z">
<Latitude>39.648</Latitude><Longitude>-114.2375</Longitude><Elevation>1939</Elevation><Depth>0</Depth><Azimuth>0</Azimuth><Dip>-90</Dip><SampleRate>40</SampleRate>
<Sensor><Description>Broadband, 120 s</Description></Sensor>
<Response>
  <InstrumentSensitivity><Value>600000000.5010185</Value><Frequency>5</Frequency><InputUnits><Name>m/s</Name></InputUnits><OutputUnits><Name>count</Name></OutputUnits></InstrumentSensitivity>
  
</Response>
</Channel>
</Station>
<Station code="S003" startDate="2000-01-01T00:00:00Z">
<Latitude>42.3848</Latitude><Longitude>-114.4397</Longitude><Elevation>1628</Elevation><Site><Name>Synthetic</Name></Site>
<Channel code="BHZ" locationCode="" startDate="2000-01-01T00:00:00Z">
<Latitude>42.3848</Latitude><Longitude>-114.4397</Longitude><Elevation>1628</Elevation><Depth>0</Depth><Azimuth>0</Azimuth><Dip>-90</Dip><SampleRate>40</SampleRate>
<Sensor><Description>Broadband, 120 s</Description></Sensor>
<Response>
  <InstrumentSensitivity><Value>600000000.5010185</Value><Frequency>5</Frequency><InputUnits><Name>m/s</Name></InputUnits><OutputUnits><Name>count</Name></OutputUnits></InstrumentSensitivity>
  
</Response>
</Channel>
</Station>
<Station code="S004" startDate="2000-01-01T00:00:00Z">
<Latitude>39.0851</Latitude><Longitude>-117.4448</Longitude><Elevation>1989</Elevation><Site><Name>Synthetic</Name></Site>
<Channel code="BHZ" locationCode="" startDate="2000-01-01T00:00:00Z">
<Latitude>39.0851</Latitude><Longitude>-117.4448</Longitude><Elevation>1989</Elevation><Depth>0</Depth><Azimuth>0</Azimuth><Dip>-90</Dip><SampleRate>40</SampleRate>
<Sensor><Description>Broadband, 120 s</Description></Sensor>
<Response>
  <InstrumentSensitivity><Value>600000000.5010185</Value><Frequency>5</Frequency><InputUnits><Name>m/s</Name></InputUnits><OutputUnits><Name>count</Name></OutputUnits></InstrumentSensitivity>
  
</Response>
</Channel>
</Station>
<Station code="S006" startDate="2000-01-01T00:00:00Z">
<Latitude>42.9717</Latitude><Longitude>-115.4444</Longitude><Elevation>1699</Elevation><Site><Name>Synthetic</Name></Site>
<Channel code="BHZ" locationCode="" startDate="2000-01-01T00:00:00Z">
<Latitude>42.9717</Latitude><Longitude>-115.4444</Longitude><Elevation>1699</Elevation><Depth>0</Depth><Azimuth>0</Azimuth><Dip>-90</Dip><SampleRate>40</SampleRate>
<Sensor><Description>Broadband, 120 s</Description></Sensor>
<Response>
  <InstrumentSensitivity><Value>600000000.5010185</Value><Frequency>5</Frequency><InputUnits><Name>m/s</Name></InputUnits><OutputUnits><Name>count</Name></OutputUnits></InstrumentSensitivity>
  
</Response>
</Channel>
</Station>
</Network>
</FDSNStationXML>
