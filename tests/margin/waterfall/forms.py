USUAL_FORM = {
    "defaulter_margin": "1",
    "defaulter_fund": "2",
    "first_reserve": "3",
    "survivors_fund": "4",
    "second_reserve": "4",
    "special_charge": "5",
    "first_reserve_yen": "0",
    "second_reserve_yen": "0",
    "special_charge_multiple": "1",
    "period_days": "30",
    "duty_percent": "150",
}
