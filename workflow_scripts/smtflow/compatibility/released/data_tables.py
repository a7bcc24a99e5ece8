import logging

logger = logging.getLogger("smtflow.files.reading.tables")
