from netzportal.cli import main

main()
