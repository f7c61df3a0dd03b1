from vaxmart.cli import main

main()
