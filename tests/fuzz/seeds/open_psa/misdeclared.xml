<?xml version="1.0" encoding="Shift_JIS"?>
<made-up></made-up>