"""An organic Rankine cycle on waste heat, after Dumont et al. (2018)."""
