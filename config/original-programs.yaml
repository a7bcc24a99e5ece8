# An overlay that moves every system to the papers' own programs: MGIZA, Moses and Travatar. Say
# where your builds are in a file of your own, and give that last; docs/engines.md has the details.
#   engines: {mgiza: ~/mgiza, moses: ~/mosesdecoder, travatar: ~/travatar}
#   snakemake --cores N --configfile config/PAPER.yaml config/original-programs.yaml engines.yaml
alignment: {engine: mgiza}
# Moses2 is Moses's faster decoder, for the same models. It maps its tables, and need not load them.
engine_by_decoder: {phrase: moses2, hiero: moses2, t2s: travatar, f2s: travatar}
