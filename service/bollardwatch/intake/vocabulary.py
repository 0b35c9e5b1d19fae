"""The English and Korean words that files use for columns and values."""

KOREAN_HEADINGS = {
    "asset_id": "관리번호", "berth": "선석", "kind": "종류", "capacity_t": "규격(톤)",
    "installed_on": "설치일자", "port": "항만", "latitude": "위도", "longitude": "경도",
    "exposure": "노출 환경", "nominal_mm": "설계 두께(mm)", "diameter_mm": "외경(mm)",
    "moment_knm": "설계 모멘트(kNm)", "yield_mpa": "항복 강도(MPa)", "t_min_mm": "한계 두께(mm)",
    "point": "측정 위치", "measured_at": "측정일시", "thickness_mm": "두께(mm)",
    "coating_mm": "도막 두께(mm)", "inspector": "점검자", "instrument": "측정 장비",
    "defect": "결함", "note": "비고", "exposed_from": "노출 시작일", "exposed_to": "노출 종료일",
    "rate_mm_per_year": "부식 속도(mm/년)", "loss_mm": "두께 감소량(mm)",
    "mass_loss_g": "질량 감소량(g)", "area_cm2": "노출 면적(cm2)", "arrived_at": "접안일시",
    "departed_at": "이안일시", "vessel": "선박명", "gross_tonnage": "총톤수",
    "asset_ids": "사용 계선주", "call_id": "기항 번호", "tension_kn": "장력(kN)",
}  # fmt: skip
