"""The files that people bring: momenta, events, parameter cards, and the results of a back end."""
