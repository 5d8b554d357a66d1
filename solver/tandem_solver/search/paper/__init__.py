"""The paper's tabu searches and its partitioning heuristic."""
