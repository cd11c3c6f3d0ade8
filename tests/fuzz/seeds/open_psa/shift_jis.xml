<?xml version="1.0" encoding="Shift_JIS"?>
<opsa-mef><define-house-event name="電"><label>Made up</label></define-house-event></opsa-mef>