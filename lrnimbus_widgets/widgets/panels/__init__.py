"""One panel a file. Each is a function from the desk to nodes, called at every drawing."""
