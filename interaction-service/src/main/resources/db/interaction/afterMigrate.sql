-- At every start, before any write: the service may have been down for longer than its partitions reach.
select add_history_partitions();
