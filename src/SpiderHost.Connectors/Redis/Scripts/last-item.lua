-- Gives the id of the log's last entry, if all the entries are still there.
ensureItemsAreWhole()
return counter('items')
