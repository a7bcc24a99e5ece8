"""Pretrained networks as translators and scorers. All but `extra` needs smtflow[neural]."""
