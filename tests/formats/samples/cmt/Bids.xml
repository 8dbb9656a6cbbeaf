<?xml version="1.0" encoding="utf-8"?>
<bids>
  <submission submissionId="1">
    <user email="ada@example.org" bid="5 - Eager"/>
    <user email="bo@example.org" bid="3 - In A Pinch"/>
  </submission>
  <submission submissionId="2">
    <user email="ada@example.org" bid="4 - Willing"/>
    <user email="cy@example.org" bid="1 - Not Willing"/>
  </submission>
  <submission submissionId="4">
    <user email="cy@example.org" bid="5 - Eager"/>
  </submission>
</bids>
