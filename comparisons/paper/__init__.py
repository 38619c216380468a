"""The tables and figures of Ryan, Wyse and Friel, from live runs."""
