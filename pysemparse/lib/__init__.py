"""The build puts semparse.h and libsemparse.so here."""
