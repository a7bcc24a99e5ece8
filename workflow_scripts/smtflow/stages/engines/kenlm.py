"""The options of KenLM's `build_binary`, of which Moses and Travatar each have a copy."""


def layout_options(packed: bool, memory_mb: int | None) -> list[str]:
    """A packed model becomes a quantised trie, which is as small, and is sorted on disk.

    A probing table is faster, but is built in memory.
    """
    if not packed:
        return ["probing"]
    # The other half is for the trie itself, which is mapped while it is written.
    sorting = f"{max(100, (memory_mb or 2000) // 2)}M"
    return ["-T", "sorting", "-S", sorting, "-q", "8", "-b", "8", "trie"]
