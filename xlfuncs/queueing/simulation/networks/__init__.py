"""Networks on the event core.

`steady` runs one for as long as is asked, and `periods` replicates one through a day. Both give
`readings`, from which every measure follows. `watch` says which times they keep histograms of.
"""
