def connect_blas() -> None:
    """Keeps BLAS to one thread from now on. The networks themselves do not use it."""
    from threadpoolctl import threadpool_limits

    threadpool_limits(1, user_api="blas")
