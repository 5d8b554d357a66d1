def try_every_grouping(walker):
    pass
