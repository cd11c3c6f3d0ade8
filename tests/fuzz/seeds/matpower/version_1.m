function [baseMVA, bus, gen, branch] = made_up
