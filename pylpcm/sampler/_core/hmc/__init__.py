"""Hamiltonian Monte Carlo: the system, its coordinates and two integrators."""
