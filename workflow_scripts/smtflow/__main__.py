from smtflow.cli.main import main

main()
