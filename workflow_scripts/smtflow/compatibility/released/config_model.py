from typing import Literal

DecoderKind = Literal["phrase", "hiero", "t2s", "f2s"]
