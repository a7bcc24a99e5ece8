from smtflow.systems.components import engines

load_decoder = engines.load_decoder
