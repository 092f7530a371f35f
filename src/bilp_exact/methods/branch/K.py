import os
look=4; rel=1; sb=10; dir=0; plunge=0.5; gom=10; sw=0; agg=5; sizes=(30,200,2000,50000); ex=2; sparse=0.0; percut=30; cos=0.9; rounds=8; keep=0.02; stall=0.02; log=0; dives=(1,); first=100; grow=3; rins=0.3; over=1; quit=0.5; narrow=0.6; f0=0.1; fail=0.1; eps=0.01; tie=-1
exec(os.environ.get("K",""))
