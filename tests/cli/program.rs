//! Tests of a program that owns the panel through one pipe.
