<!DOCTYPE opsa-mef SYSTEM "mef.dtd"><opsa-mef>&made-up;</opsa-mef>
