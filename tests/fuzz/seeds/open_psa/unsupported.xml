<opsa-mef><define-CCF-group name="made-up"/></opsa-mef>
