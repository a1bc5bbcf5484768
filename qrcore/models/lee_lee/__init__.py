"""The model of Lee and Lee (2015): normal demand and a price on shortages."""
