"""Animals per hectare, by spatial capture-recapture (Borchers and Efford, 2008)."""
